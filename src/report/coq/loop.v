(* A loop: a term rewrites to one that contains an instance of it. *)

Definition bind (values : list (string * term)) (x : string) : term :=
  match lookup x values with Some t => t | None => Var x end.

(* Replaces l by r at a position. Arguments are counted from 0. *)
Fixpoint replace (l r : term) (position : list nat) (t : term) : option term :=
  match position, t with
  | [], _ => if same t l then Some r else None
  | i :: below, Fun f ts =>
      match skipn i ts with
      | u :: after => option_map (fun v => Fun f (firstn i ts ++ v :: after)) (replace l r below u)
      | [] => None
      end
  | _, _ => None
  end.

Inductive contains (part : term) : term -> Prop :=
| itself : contains part part
| inside f before t after : contains part t -> contains part (Fun f (before ++ t :: after)).

Lemma replace_sound rules l r position : forall t u,
  replace l r position t = Some u -> contains l t /\ (step rules l r -> step rules t u).
Proof.
  induction position as [| i below IH]; simpl; intros t u H.
  - destruct (same t l) eqn:E; [| discriminate]. apply same_sound in E. injection H as <-. subst.
    split; [constructor | auto].
  - destruct t as [| f ts]; [discriminate |]. pose proof (firstn_skipn i ts) as whole.
    destruct (skipn i ts) as [| v after]; [discriminate |].
    destruct (replace l r below v) as [w |] eqn:E; [| discriminate]. injection H as <-.
    destruct (IH _ _ E). set (before := firstn i ts) in *. rewrite <- whole. split; constructor; auto.
Qed.

Lemma subst_twice s s' t : subst s (subst s' t) = subst (fun x => subst s (s' x)) t.
Proof.
  induction t as [| f ts IH] using term_induction; simpl; auto.
  f_equal. induction IH; simpl; congruence.
Qed.

Lemma step_subst rules s t u : step rules t u -> step rules (subst s t) (subst s u).
Proof.
  induction 1; simpl; [rewrite !subst_twice | rewrite !map_app; simpl]; constructor; auto.
Qed.

Lemma contains_subst s t u v : contains t u -> contains (subst s u) v -> contains (subst s t) v.
Proof.
  intro H. induction 1; [| constructor; auto].
  induction H; simpl; [| rewrite map_app; simpl]; constructor; auto.
Qed.

Lemma step_inside rules t t' u :
  step rules t t' -> contains t u -> exists u', step rules u u' /\ contains t' u'.
Proof.
  intro H. induction 1 as [| f before v after _ [v' [? ?]]].
  - exists t'. split; [auto | constructor].
  - exists (Fun f (before ++ v' :: after)). split; constructor; auto.
Qed.

Section Loop.
  Variable rules : list (term * term).

  (* A step is a rule's index, a position, and the values of the rule's variables. *)
  Fixpoint replay (steps : list (nat * list nat * list (string * term))) (t : term) : option term :=
    match steps with
    | [] => Some t
    | (index, position, values) :: rest =>
        match nth_error rules index with
        | None => None
        | Some (l, r) =>
            match replace (subst (bind values) l) (subst (bind values) r) position t with
            | Some u => replay rest u
            | None => None
            end
        end
    end.

  Lemma replay_first first rest t last :
    replay (first :: rest) t = Some last -> exists u, step rules t u /\ replay rest u = Some last.
  Proof.
    destruct first as [[index position] values]. simpl.
    destruct (nth_error rules index) as [[l r] |] eqn:Hrule; [| discriminate].
    destruct (replace _ _ position t) as [u |] eqn:E; [| discriminate]. exists u. split; auto.
    apply (replace_sound rules) in E. apply E. constructor. eapply nth_error_In; eauto.
  Qed.

  Definition check steps position values (start : term) : bool :=
    match steps, replay steps start with
    | _ :: _, Some last => if replace (subst (bind values) start) start position last then true else false
    | _, _ => false
    end.

  Theorem check_sound steps position values start :
    check steps position values start = true -> diverges rules start.
  Proof.
    unfold check. destruct steps as [| first rest]; [discriminate |].
    destruct (replay (first :: rest) start) as [last |] eqn:Hloop; [| discriminate].
    destruct (replace _ start position last) eqn:E; [| discriminate]. intros _.
    apply (replace_sound rules) in E. destruct E as [Hinstance _].
    apply (invariant_diverges rules (fun t =>
      exists s v next more, contains (subst s v) t /\ replay (next :: more) v = Some last)).
    - intros u [s [v [next [more [Hin Hrest]]]]]. apply replay_first in Hrest as [v' [Hstep Hrest]].
      destruct (step_inside _ _ _ _ (step_subst _ s _ _ Hstep) Hin) as [u' [? Hin']].
      exists u'. split; auto. destruct more as [| next' more]; [| eauto 6].
      injection Hrest as ->. apply (contains_subst _ _ _ _ Hinstance) in Hin'.
      rewrite subst_twice in Hin'. eauto 6.
    - exists Var, start, first, rest. split; auto.
      assert (unchanged : forall v, subst Var v = v).
      { induction v as [| f ts IH] using term_induction; simpl; auto.
        f_equal. induction IH; simpl; congruence. }
      rewrite unchanged. constructor.
  Qed.

  Lemma instance_diverges t u s : diverges rules t -> contains (subst s t) u -> diverges rules u.
  Proof.
    intros H Hin. apply (invariant_diverges rules (fun u => exists t, diverges rules t /\ contains (subst s t) u)); eauto.
    clear. intros u [t [[? t' Hstep H] Hin]].
    destruct (step_inside _ _ _ _ (step_subst _ s _ _ Hstep) Hin) as [u' [? ?]]. eauto.
  Qed.

  (* The start rewrites to a term that contains an instance of a loop's first term. *)
  Theorem lead_in_sound lead lead_at lead_values first steps position values start :
    match replay lead start with
    | Some last =>
        if replace (subst (bind lead_values) first) first lead_at last then check steps position values first else false
    | None => false
    end = true -> diverges rules start.
  Proof.
    destruct (replay lead start) as [last |] eqn:Hlead; [| discriminate].
    destruct (replace _ first lead_at last) eqn:E; [| discriminate]. intro H. apply check_sound in H.
    apply (replace_sound rules) in E as [Hin _]. apply (instance_diverges _ _ _ H) in Hin. revert start Hlead.
    induction lead; intros start Hlead; [injection Hlead as ->; auto |].
    apply replay_first in Hlead as [u [? ?]]. econstructor; eauto.
  Qed.
End Loop.
