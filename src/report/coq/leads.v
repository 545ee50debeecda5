(* Several steps. With the flag, at least one. *)
Inductive leads (rules : list (term * term)) : bool -> term -> term -> Prop :=
| stay t : leads rules false t t
| go b c t u v : step rules t u -> leads rules b u v -> leads rules c t v.

Lemma leads_weaken rules b c t u : leads rules b t u -> (c = true -> b = true) -> leads rules c t u.
Proof. destruct 1; intro E; [destruct c; [discriminate (E eq_refl) |] |]; econstructor; eauto. Qed.

Lemma leads_trans rules b c t u v : leads rules b t u -> leads rules c u v -> leads rules (b || c) t v.
Proof. induction 1; simpl; [| econstructor]; eauto. Qed.

Lemma leads_map rules (around : term -> term) :
  (forall t u, step rules t u -> step rules (around t) (around u)) ->
  forall b t u, leads rules b t u -> leads rules b (around t) (around u).
Proof. intro H. induction 1; econstructor; eauto. Qed.

Lemma contains_trans t u v : contains t u -> contains u v -> contains t v.
Proof. intro H. induction 1; [| constructor]; auto. Qed.

(* Each term of a family leads to one that contains another. *)
Lemma family_diverges rules (family : term -> Prop) :
  (forall t, family t -> exists u next, leads rules true t u /\ contains next u /\ family next) ->
  forall t, family t -> diverges rules t.
Proof.
  intros H t Ht. apply (invariant_diverges rules (fun whole =>
    exists part u next, contains part whole /\ leads rules true part u /\ contains next u /\ family next)).
  - clear t Ht. intros whole [part [u [next [Hpart [Hleads [Hnext Hfamily]]]]]].
    inversion Hleads as [| b ? ? v ? Hstep Hrest]; subst.
    destruct (step_inside _ _ _ _ Hstep Hpart) as [whole' [? Hv]]. exists whole'. split; auto. destruct Hrest.
    + destruct (H _ Hfamily) as [u' [next' ?]]. exists next, u', next'. eauto using contains_trans.
    + eauto 8 using go.
  - destruct (H _ Ht) as [u [next ?]]. exists t, u, next. auto using itself.
Qed.
