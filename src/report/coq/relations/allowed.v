Definition arguments (t : term) : list term := match t with Var _ => [] | Fun _ ts => ts end.

Lemma normal_by_parts rules t : ~ redex rules t -> Forall (normal rules) (arguments t) -> normal rules t.
Proof.
  intros Hroot Hargs u H. destruct H as [l r s H | f before t u after H].
  - apply Hroot. exists l, r, s. auto.
  - rewrite Forall_forall in Hargs. apply (Hargs t) in H; auto. apply in_elt.
Qed.

Definition is_innermost rewriting : bool := match rewriting with Innermost => true | _ => false end.

Lemma contracts_sound rewriting rules t :
  (is_innermost rewriting = true -> Forall (normal rules) (arguments t)) -> may_contract rewriting rules t.
Proof. destruct rewriting, t; simpl; auto. Qed.

Definition enters rewriting (is_no_redex : bool) (f : string) (place : nat) : bool :=
  match rewriting with
  | Innermost => true
  | Outermost => is_no_redex
  | ContextSensitive frozen => negb (existsb (fun entry => String.eqb (fst entry) f && Nat.eqb (snd entry) place) frozen)
  end.

Lemma enters_sound rewriting rules b f args place :
  enters rewriting b f place = true -> (b = true -> ~ redex rules (Fun f args)) -> may_enter rewriting rules f args place.
Proof.
  destruct rewriting; simpl; auto. intros H _ Hin. apply negb_true_iff, not_true_iff_false in H. apply H.
  apply existsb_exists. exists (f, place). simpl. rewrite String.eqb_refl, Nat.eqb_refl. auto.
Qed.

