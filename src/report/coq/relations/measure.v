(* Weak steps that lower a measure cannot go on alone, so an infinite reduction with them has infinitely many strict ones. *)

From Coq Require Import NArith Lia.

Section Measure.
  Local Open Scope N_scope.
  (* For each symbol a constant, and a factor for each argument. Those that are missing are 1, and no factor is 0. *)
  Variable numbers : list (string * list N).

  Fixpoint weigh (factors values : list N) : N :=
    match values with [] => 0 | v :: rest => N.max 1 (hd 1 factors) * v + weigh (tl factors) rest end.

  (* With unit 0, the constants are left out. *)
  Fixpoint value (unit : N) (env : string -> N) (t : term) : N :=
    match t with
    | Var x => env x
    | Fun f ts =>
        let own := match lookup f numbers with Some own => own | None => [] end in
        unit * hd 1 own + weigh (tl own) (map (value unit env) ts)
    end.

  Fixpoint names (t : term) : list string := match t with Var x => [x] | Fun _ ts => flat_map names ts end.

  Lemma value_linear k e e1 e2 t :
    (forall x, In x (names t) -> e x = e1 x + k * e2 x) -> value 1 e t = value 1 e1 t + k * value 0 e2 t.
  Proof.
    induction t as [x | f ts IH] using term_induction; cbn [value names]; intro H; [apply H; left; auto |].
    rewrite N.mul_0_l, N.add_0_l, <- N.add_assoc. f_equal. generalize (tl match lookup f numbers with Some own => own | None => [] end).
    induction IH as [| t ts Ht _ IH]; intro factors; cbn [weigh map flat_map] in *; [lia |].
    rewrite Ht, IH by auto using in_or_app. ring.
  Qed.

  Lemma value_agrees e e1 t : (forall x, In x (names t) -> e x = e1 x) -> value 1 e t = value 1 e1 t.
  Proof. intro H. rewrite (value_linear 0 e e1 e1); [lia |]. intros x Hx. rewrite H; auto. lia. Qed.

  Lemma value_subst e s t : value 1 e (subst s t) = value 1 (fun x => value 1 e (s x)) t.
  Proof.
    induction t as [x | f ts IH] using term_induction; cbn [value subst]; auto. do 2 f_equal.
    induction IH; cbn [map]; congruence.
  Qed.

  Definition only (x : string) (y : string) : N := if String.eqb x y then 1 else 0.
  Definition size := value 1 (fun _ => 0).

  Definition falls (l r : term) : bool :=
    (size r <? size l) && forallb (fun x => value 0 (only x) r <=? value 0 (only x) l) (names l ++ names r).

  Lemma falls_sound l r e : falls l r = true -> value 1 e r < value 1 e l.
  Proof.
    intro H. apply andb_true_iff in H as [Hsize H]. apply N.ltb_lt in Hsize.
    assert (outside : forall x, In x (names l ++ names r) -> In x (names l ++ names r) \/ e x = 0) by auto.
    revert e H outside. generalize (names l ++ names r) at 1 3. intro xs. induction xs as [| x xs IH]; intros e H outside.
    - rewrite !(value_agrees e (fun _ => 0)); auto; intros y Hy; destruct (outside y) as [[] |]; auto using in_or_app.
    - apply andb_true_iff in H as [Hx H]. apply N.leb_le in Hx. pose (rest y := if String.eqb x y then 0 else e y).
      assert (apart : forall y, e y = rest y + e x * only x y)
        by (intro y; unfold rest, only; destruct (String.eqb_spec x y) as [-> |]; lia).
      rewrite !(value_linear (e x) e rest (only x)) by auto. apply N.add_lt_le_mono; [| apply N.mul_le_mono_l, Hx].
      apply IH; auto. intros y Hy. unfold rest. destruct (String.eqb_spec x y); auto. destruct (outside y Hy) as [[|] |]; tauto.
  Qed.

  Lemma falls_inside f before t u after :
    size u < size t -> size (Fun f (before ++ u :: after)) < size (Fun f (before ++ t :: after)).
  Proof.
    unfold size. intro H. cbn [value]. apply N.add_lt_mono_l.
    generalize (tl match lookup f numbers with Some own => own | None => [] end).
    induction before as [| v before IH]; intro factors; cbn [weigh map app].
    - apply N.add_lt_mono_r, N.mul_lt_mono_pos_l; [lia | auto].
    - apply N.add_lt_mono_l, IH.
  Qed.

  Variables strict rules used : list (term * term).

  Definition is_among (rule : term * term) := existsb (fun other => same (fst rule) (fst other) && same (snd rule) (snd other)).

  Lemma is_among_sound rule all : is_among rule all = true -> In rule all.
  Proof.
    intro H. apply existsb_exists in H as [[l r] [? H]]. apply andb_true_iff in H as [H1 H2].
    apply same_sound in H1, H2. destruct rule. simpl in *. congruence.
  Qed.

  Theorem measure_sound start : diverges used start ->
    forallb (fun rule => is_among rule strict || is_among rule rules && falls (fst rule) (snd rule)) used = true ->
    endless (relative_step strict rules) start.
  Proof.
    intros Hstart H. revert start Hstart. apply invariant_endless.
    assert (either : forall t u, step used t u -> step strict t u \/ step rules t u /\ size u < size t).
    { induction 1 as [l r s Hrule | ? ? ? ? ? _ [| [? ?]]]; auto using step, falls_inside.
      apply (proj1 (forallb_forall _ _) H) in Hrule. rewrite orb_true_iff, andb_true_iff in Hrule.
      destruct Hrule as [| [? ?]]; [auto using step, is_among_sound |]. right. split; [auto using step, is_among_sound |].
      unfold size. rewrite !value_subst. auto using falls_sound. }
    intro t. remember (size t) as n eqn:E. revert t E. induction n as [n IH] using (well_founded_induction N.lt_wf_0).
    intros t -> Ht. inversion Ht as [? u Hstep Hu]; subst. destruct (either _ _ Hstep) as [| [? Hless]].
    - exists u. split; auto. exists t. auto using no_step.
    - destruct (IH _ Hless u eq_refl Hu) as [w [[v [? ?]] ?]]. exists w. split; auto. exists v. split; auto.
      apply (reduces_trans _ _ u); eauto using reduces.
  Qed.
End Measure.
