(* The lexicographic path order, and the rounds together. *)

From Coq Require Import Relations Wellfounded.

Section PathOrder.
  (* The last constant is the least. *)
  Variable precedence : list string.

  Fixpoint level (names : list string) (c : string) : nat :=
    match names with [] => 0 | d :: rest => if String.eqb c d then length names else level rest c end.

  Inductive under : shape -> shape -> Prop :=
  | under_part t f a : t = f \/ t = a -> under t (A f a)
  | under_function t f a : under t f -> under t (A f a)
  | under_argument t f a : under t a -> under t (A f a)
  | under_application c f a : under (C c) (A f a)
  | under_constant c d : level precedence c < level precedence d -> under (C c) (C d)
  | under_first g b f a : under g f -> under b (A f a) -> under (A g b) (A f a)
  | under_second f b a : under b a -> under (A f b) (A f a).

  Fixpoint is_above (large : shape) : shape -> bool :=
    fix above (small : shape) : bool :=
      match large, small with
      | A f a, A g b =>
          if equal g f then is_above a b else if is_above f g then above b else equal small a || is_above a small
      | A f a, V _ => equal small f || equal small a || is_above f small || is_above a small
      | A _ _, C _ => true
      | C c, C d => level precedence d <? level precedence c
      | _, _ => false
      end.

  Hint Constructors under : core.

  Lemma is_above_sound s large : forall small, is_above large small = true -> under (inst s small) (inst s large).
  Proof.
    induction large as [| c | f IHf a IHa]; intro small; [destruct small; easy | |].
    - destruct small; try easy. intro H. apply Nat.ltb_lt in H. simpl. auto.
    - induction small as [x | d | g _ b IHb]; intro H; [| constructor 4 |].
      + change (equal (V x) f || equal (V x) a || is_above f (V x) || is_above a (V x) = true) in H.
        rewrite !orb_true_iff in H. destruct H as [[[H | H] | H] | H]; try (apply equal_sound in H; subst; simpl; auto).
        * apply under_function. auto.
        * apply under_argument. auto.
      + change ((if equal g f then is_above a b else if is_above f g then is_above (A f a) b
          else equal (A g b) a || is_above a (A g b)) = true) in H.
        destruct (equal g f) eqn:E; [apply equal_sound in E; subst; simpl; auto |].
        destruct (is_above f g) eqn:?; [apply under_first; auto |].
        apply orb_prop in H as [H | H]; [apply equal_sound in H; subst; simpl; auto | apply under_argument; auto].
  Qed.

  Lemma constant_accessible c : Acc under (C c).
  Proof. induction (well_founded_ltof _ (level precedence) c). constructor. inversion 1. auto. Qed.

  Lemma under_well_founded : well_founded under.
  Proof.
    intro t. induction t as [| c | f Hf a Ha]; [constructor; inversion 1 | apply constant_accessible |].
    revert a Ha. induction Hf as [f Hf IHf]. induction 1 as [a Ha IHa]. constructor. intro t.
    induction t; inversion 1; subst; auto using constant_accessible;
      match goal with H : _ \/ _ |- _ => destruct H as [-> | ->]; constructor; auto end.
  Qed.

  Variables (defs : table) (cases : list (shape * list (list nat) * shape)).
  Notation "t <= u" := (clos_refl_trans _ under t u).

  Lemma applied_under f a g b : f <= g -> a <= b -> A f a <= A g b.
  Proof.
    intros Hf Ha. apply rt_trans with (A g a); [induction Hf | induction Ha]; eauto using rt_step, rt_refl, rt_trans.
  Qed.

  Theorem path_order_sound some :
    forallb (fun '(l, r) => is_above l r) (sides cases) = true ->
    forallb (fun '(l, (t, u)) => is_above l (A t u)) some = true -> no_chain defs cases some.
  Proof.
    rewrite !forallb_forall. intros rules_fall calls_fall.
    assert (forall s t v, runs defs cases s t v -> v <= inst s t) as sinks.
    { induction 1 as [| | | s t u f a l r s' v ? ? ? ? listed ? E]; simpl; auto using rt_refl, applied_under.
      apply rules_fall, (is_above_sound s') in listed. rewrite E in listed.
      apply rt_trans with (A f a); [eauto using rt_trans, rt_step | auto using applied_under]. }
    eapply wf_incl; [| apply wf_clos_trans, under_well_founded]. intros next redex [c [listed made]]. destruct made.
    apply calls_fall, (is_above_sound s) in listed. eapply clos_rt_t; [| apply t_step, listed]. simpl. auto using applied_under.
  Qed.
End PathOrder.

Inductive round := Weights (N : arithmetic) (w : weights N) | PathOrder (precedence : list string).

Section Rounds.
  Variables (defs used : table) (spare default : string) (cases : list (shape * list (list nat) * shape)).

  (* A round removes every call at which its measure falls. *)
  Fixpoint removes (rounds : list round) (some : list call) : bool :=
    match rounds with
    | [] => if some then true else false
    | Weights N w :: later =>
        forallb (keeps_promise N w used) (sides cases) && forallb (falls N w used false) some &&
        removes later (filter (fun c => negb (falls N w used true c)) some)
    | PathOrder precedence :: _ =>
        forallb (fun '(l, r) => is_above precedence l r) (sides cases) &&
        forallb (fun '(l, (t, u)) => is_above precedence l (A t u)) some
    end.

  Definition proves (rounds : list round) : bool :=
    tables_agree defs used spare default && cases_fit used default cases && removes rounds (calls cases).

  Lemma removes_sound rounds : cases_fit used default cases = true ->
    forall some, incl some (calls cases) -> removes rounds some = true -> no_chain used cases some.
  Proof.
    intro checked. induction rounds as [| [N w | precedence] later IH]; simpl; intros some listed H.
    - destruct some; [| discriminate]. constructor. intros ? [? [[] _]].
    - split_up. eapply weights_sound; eauto. apply IH; auto. intros c Hc. apply filter_In in Hc as [? _]. auto.
    - split_up. eapply path_order_sound; eauto.
  Qed.

  Theorem term_halts rounds t : proves rounds && all_constants (keeps_rule defs used) t = true -> halts defs spare t.
  Proof.
    intro H. apply andb_prop in H as [H ?]. apply andb_prop in H as [H ?]. apply andb_prop in H as [? ?].
    eapply renamed_halts; eauto. intro. eapply known_halts; eauto using removes_sound, incl_refl.
  Qed.

  Theorem all_halt rounds : proves rounds && forallb (fun '(c, _) => keeps_rule defs used c) defs = true ->
    forall t, halts defs spare t.
  Proof.
    intros H t. apply andb_prop in H as [H ?]. apply (term_halts rounds). rewrite H. apply all_keep_rules. auto.
  Qed.
End Rounds.
