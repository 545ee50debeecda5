(* Combinators, and O'Donnell's theorem for them: if the innermost evaluation of a term ends, every reduction does. *)

From Coq Require Import Lia.

Inductive shape := V (x : nat) | C (name : string) | A (function argument : shape).

Fixpoint inst (s : nat -> shape) (t : shape) : shape :=
  match t with V x => s x | C _ => t | A f a => A (inst s f) (inst s a) end.

Fixpoint equal (t u : shape) : bool :=
  match t, u with
  | V x, V y => x =? y
  | C c, C d => String.eqb c d
  | A f a, A g b => if equal f g then equal a b else false
  | _, _ => false
  end.

Fixpoint variables (t : shape) : list nat :=
  match t with V x => [x] | C _ => [] | A f a => variables f ++ variables a end.

Definition occurs (x : nat) (t : shape) : bool := existsb (Nat.eqb x) (variables t).

Fixpoint has_head (t : shape) : bool := match t with V _ => false | C _ => true | A f _ => has_head f end.

(* Takes apart what a hypothesis says through && and exists. *)
Ltac split_up := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H
  | H : _ /\ _ |- _ => destruct H
  | H : exists _, _ |- _ => destruct H
  end.

Lemma equal_sound t : forall u, equal t u = true -> t = u.
Proof.
  induction t; intros []; simpl; try discriminate; intro H.
  - apply Nat.eqb_eq in H. congruence.
  - apply String.eqb_eq in H. congruence.
  - destruct (equal t1 function) eqn:E; [f_equal; auto | discriminate].
Qed.

Lemma occurs_in x t : occurs x t = true <-> In x (variables t).
Proof.
  unfold occurs. rewrite existsb_exists. split; [| eauto using Nat.eqb_refl].
  intros [y [? E]]. apply Nat.eqb_eq in E. congruence.
Qed.

Lemma inst_agree s s' t : (forall x, In x (variables t) -> s x = s' x) -> inst s t = inst s' t.
Proof. induction t; simpl; intro H; auto. f_equal; auto using in_or_app. Qed.

Lemma inst_twice s s' t : inst s (inst s' t) = inst (fun x => inst s (s' x)) t.
Proof. induction t; simpl; congruence. Qed.

Lemma lookup_in {X} x (value : X) entries : lookup x entries = Some value -> In (x, value) entries.
Proof.
  induction entries as [| [y other] rest IH]; simpl; [discriminate |].
  destruct (String.eqb_spec x y); [left; congruence | auto].
Qed.

(* Each combinator's number of arguments and its right side. Variable 0 is the last argument. *)
Definition table := list (string * (nat * shape)).

Section Innermost.
  (* The spare constant stands wherever some normal form is needed. *)
  Variables (defs : table) (spare : string).

  (* How many more arguments make a redex. *)
  Fixpoint missing (t : shape) : option nat :=
    match t with
    | V _ => None
    | C c => option_map fst (lookup c defs)
    | A f _ => match missing f with Some (S n) => Some n | _ => None end
    end.

  Fixpoint body (t : shape) : shape :=
    match t with
    | C c => match lookup c defs with Some (_, r) => r | None => t end
    | A f _ => body f
    | V _ => t
    end.

  Fixpoint arg (t : shape) (i : nat) : shape :=
    match t, i with A _ a, 0 => a | A f _, S i => arg f i | _, _ => C spare end.

  Definition contract (t : shape) : shape := inst (arg t) (body t).
  Definition lacks (n : nat) (t : shape) : bool := match missing t with Some m => m =? n | None => false end.

  Inductive moves : shape -> shape -> Prop :=
  | here t : missing t = Some 0 -> moves t (contract t)
  | in_function f g a : moves f g -> moves (A f a) (A g a)
  | in_operand f a b : moves a b -> moves (A f a) (A f b).

  Definition halts : shape -> Prop := Acc (fun u t => moves t u).
  Definition blank (_ : nat) : shape := C spare.

  (* The variables stand for normal forms. *)
  Inductive eval : (nat -> shape) -> shape -> shape -> Prop :=
  | of_variable s x : eval s (V x) (s x)
  | of_constant s c : missing (C c) <> Some 0 -> eval s (C c) (C c)
  | of_definition s c v : missing (C c) = Some 0 -> eval blank (body (C c)) v -> eval s (C c) v
  | of_waiting s t u f a : eval s t f -> eval s u a -> missing f <> Some 1 -> eval s (A t u) (A f a)
  | of_redex s t u f a v :
      eval s t f -> eval s u a -> missing f = Some 1 -> eval (arg (A f a)) (body f) v -> eval s (A t u) v.

  Lemma lacks_spec n t : reflect (missing t = Some n) (lacks n t).
  Proof. unfold lacks. destruct (missing t) as [m |]; [destruct (Nat.eqb_spec m n) |]; constructor; congruence. Qed.

  Lemma missing_function f a n : missing (A f a) = Some n <-> missing f = Some (S n).
  Proof. simpl. destruct (missing f) as [[| m] |]; split; congruence. Qed.

  Lemma missing_has_head t : forall n, missing t = Some n -> has_head t = true.
  Proof. induction t; intros n H; try easy. apply missing_function in H. simpl. eauto. Qed.

  Lemma head_inst s t : has_head t = true ->
    missing (inst s t) = missing t /\ body (inst s t) = body t /\ forall i, arg (inst s t) i = inst s (arg t i).
  Proof.
    induction t; simpl; try easy. intro H. destruct (IHt1 H) as [-> [-> ?]]. repeat split. intros []; auto.
  Qed.

  Lemma eval_unique s t v : eval s t v -> forall w, eval s t w -> v = w.
  Proof.
    induction 1; inversion 1; subst; auto; try congruence;
      repeat match goal with IH : forall w, eval ?s ?t w -> _, H : eval ?s ?t _ |- _ => apply IH in H; subst end;
      auto; congruence.
  Qed.

  Lemma eval_inst s terms values t : (forall x, eval s (terms x) (values x)) ->
    forall v, eval s (inst terms t) v <-> eval values t v.
  Proof.
    intro H. induction t; simpl; intro v; split; intro E.
    - rewrite <- (eval_unique _ _ _ (H x) _ E). constructor.
    - inversion E; auto.
    - inversion E; subst; constructor; assumption.
    - inversion E; subst; constructor; assumption.
    - inversion E; subst; [apply of_waiting | eapply of_redex]; try apply IHt1; try apply IHt2; eauto.
    - inversion E; subst; [apply of_waiting | eapply of_redex]; try apply IHt1; try apply IHt2; eauto.
  Qed.

  Hypothesis spare_waits : missing (C spare) <> Some 0.
  Hint Constructors eval moves : core.

  Lemma eval_waiting s t : forall n f, missing t = Some (S n) -> eval s t f ->
    missing f = Some (S n) /\ body f = body t /\ forall i, eval s (arg t i) (arg f i).
  Proof.
    induction t; intros n v M E; [discriminate | |].
    - inversion E; subst; [simpl in *; auto | congruence].
    - apply missing_function in M. inversion E; subst; edestruct IHt1 as [? [? ?]]; eauto; [| congruence].
      split; [apply missing_function | split; [| intros []]]; simpl; auto.
  Qed.

  Lemma waiting_evaluates s t : forall n,
    missing t = Some (S n) -> (forall i, exists v, eval s (arg t i) v) -> exists f, eval s t f.
  Proof.
    induction t; intros n M H; [discriminate | eexists; apply of_constant; congruence |].
    apply missing_function in M. destruct (H 0) as [a ?], (IHt1 _ M (fun i => H (S i))) as [f E].
    destruct (eval_waiting _ _ _ _ M E). eexists. apply of_waiting; eauto. congruence.
  Qed.

  Lemma eval_redex s t u f a v : missing t = Some 1 -> eval s t f -> eval s u a ->
    missing f = Some 1 /\ (eval s (contract (A t u)) v <-> eval (arg (A f a)) (body f) v).
  Proof.
    intros M E ?. destruct (eval_waiting _ _ _ _ M E) as [? [-> ?]]. split; auto.
    apply eval_inst. intros []; simpl; auto.
  Qed.

  Lemma eval_definition s c v : eval s (contract (C c)) v <-> eval blank (body (C c)) v.
  Proof. apply eval_inst. intro. apply of_constant, spare_waits. Qed.

  Lemma moves_keeps_value t u : moves t u -> forall s v, eval s t v -> eval s u v.
  Proof.
    induction 1 as [t M | |]; intros s v E; [| inversion E; eauto ..].
    destruct E as [| | | s t u f a | s t u f a]; try easy; [apply eval_definition; auto | |];
      apply missing_function in M.
    - destruct (eval_redex s t u f a f); tauto.
    - apply (eval_redex s t u f a); auto.
  Qed.

  Lemma before_contracting s t v : missing t = Some 0 ->
    (forall i, exists w, eval s (arg t i) w) -> eval s (contract t) v -> eval s t v.
  Proof.
    destruct t as [| c | t u]; intros M H E; [discriminate | apply eval_definition in E; auto |].
    apply missing_function in M. destruct (H 0) as [a ?], (waiting_evaluates s t _ M (fun i => H (S i))) as [f ?].
    destruct (eval_redex s t u f a v) as [? [? _]]; eauto.
  Qed.

  Lemma spare_halts : halts (C spare).
  Proof. constructor. inversion 1. contradiction. Qed.

  Lemma halts_within (around : shape -> shape) :
    (forall t u, moves t u -> moves (around t) (around u)) -> forall t, halts (around t) -> halts t.
  Proof.
    intros M t H. remember (around t) as whole eqn:E. revert t E.
    induction H as [whole _ IH]. intros t ->. constructor. intros u ?. eapply IH; eauto.
  Qed.

  Lemma arguments_halt t : halts t -> forall i, halts (arg t i).
  Proof.
    induction t; intros H i; [apply spare_halts .. |]. destruct i; simpl.
    - apply (halts_within (A t1)); auto.
    - apply IHt1, (halts_within (fun f => A f t2)); auto.
  Qed.

  Lemma application_halts f a :
    (forall t u, halts t -> halts u -> eval blank t f -> eval blank u a -> missing t = Some 1 ->
      halts (contract (A t u))) ->
    forall t, halts t -> eval blank t f -> forall u, halts u -> eval blank u a -> halts (A t u).
  Proof.
    intro H. induction 1 as [t Ht IHt]. intro Et. induction 1 as [u Hu IHu]. intro Eu.
    constructor. inversion 1; subst.
    - apply H; auto; [constructor; auto .. | eapply missing_function; eauto].
    - apply IHt; eauto using moves_keeps_value. constructor; auto.
    - apply IHu; eauto using moves_keeps_value.
  Qed.

  (* By induction on the evaluation: it may have started from anything that halts with the same value. *)
  Lemma instance_halts values t v : eval values t v ->
    forall terms, (forall x, halts (terms x)) -> (forall x, eval blank (terms x) (values x)) -> halts (inst terms t).
  Proof.
    induction 1 as [| | s c v ? ? IH | s t u f a | s t u f a v ? ? ? ? ? ? IH]; intros terms Hh He; simpl; auto.
    - constructor. inversion 1. contradiction.
    - constructor. inversion 1. apply IH; intro; [apply spare_halts | apply of_constant, spare_waits].
    - apply (application_halts f a); auto; try (eapply eval_inst; eauto).
      intros t' u' _ _ E _ M. destruct (eval_waiting _ _ _ _ M E). contradiction.
    - apply (application_halts f a); auto; try (eapply eval_inst; eauto).
      intros t' u' ? ? E ? M. destruct (eval_waiting _ _ _ _ M E) as [_ [B ?]]. unfold contract. simpl body.
      rewrite <- B. apply IH; intros []; simpl; auto using arguments_halt.
  Qed.

  Theorem evaluation_halts t v : eval blank t v -> halts t.
  Proof.
    intro E. replace t with (inst V t) by (clear E; induction t; simpl; congruence).
    apply (instance_halts _ _ _ E); [constructor; inversion 1; discriminate | auto].
  Qed.

  (* Steps that erase only normal forms. *)

  Fixpoint normal (t : shape) : bool :=
    negb (lacks 0 t) && match t with A f a => has_head f && normal f && normal a | _ => true end.

  Fixpoint erases_safely (right : shape) (i : nat) (t : shape) : bool :=
    match t with A f a => (occurs i right || normal a) && erases_safely right (S i) f | _ => true end.

  (* The position has 0 for the function, and 1 for the argument. *)
  Fixpoint advance (position : list nat) (t : shape) : option shape :=
    match position, t with
    | [], _ => if lacks 0 t && erases_safely (body t) 0 t then Some (contract t) else None
    | 0 :: below, A f a => option_map (fun f => A f a) (advance below f)
    | _ :: below, A f a => option_map (A f) (advance below a)
    | _, _ => None
    end.

  Fixpoint advances (steps : list (list nat)) (t : shape) : option shape :=
    match steps with
    | [] => Some t
    | position :: later => match advance position t with Some u => advances later u | None => None end
    end.

  Lemma normal_evaluates s t : normal t = true -> eval s t (inst s t).
  Proof.
    induction t; cbn [normal inst]; intro H; split_up; auto.
    - destruct (lacks_spec 0 (C name)); [discriminate | auto].
    - apply of_waiting; auto. destruct (head_inst s t1) as [-> _]; auto.
      rewrite <- (missing_function t1 t2). destruct (lacks_spec 0 (A t1 t2)); easy.
  Qed.

  Lemma kept_evaluates s terms t x :
    In x (variables t) -> forall v, eval s (inst terms t) v -> exists w, eval s (terms x) w.
  Proof.
    induction t; simpl; [intros [<- | []]; eauto | easy |].
    intros H v E. apply in_app_or in H. destruct H; inversion E; eauto.
  Qed.

  Lemma erased_is_normal right t : forall first i,
    erases_safely right first t = true -> occurs (first + i) right = true \/ normal (arg t i) = true.
  Proof.
    assert (normal (C spare) = true) by (cbn [normal]; destruct (lacks_spec 0 (C spare)); easy).
    induction t; auto. simpl. intros first [| i] E; split_up.
    - rewrite Nat.add_0_r. apply orb_prop. auto.
    - rewrite Nat.add_succ_r. apply (IHt1 (S first)). auto.
  Qed.

  Lemma advance_sound s position : forall t u v, advance position t = Some u -> eval s u v -> eval s t v.
  Proof.
    induction position as [| side below IH]; simpl; intros t u v H E.
    - destruct (lacks_spec 0 t), (erases_safely (body t) 0 t) eqn:safe; inversion H; subst.
      apply before_contracting; auto. intro i. destruct (erased_is_normal _ _ _ i safe) as [kept |].
      + apply occurs_in in kept. eapply kept_evaluates; eauto.
      + eauto using normal_evaluates.
    - destruct side, t; try discriminate; destruct (advance below _) eqn:?; inversion H; subst; inversion E; eauto.
  Qed.

  Lemma advances_sound s steps : forall t u v, advances steps t = Some u -> eval s u v -> eval s t v.
  Proof.
    induction steps as [| position later IH]; simpl; intros t u v H; [congruence |].
    destruct (advance position t) eqn:?; [eauto using advance_sound | discriminate].
  Qed.

  Hypothesis spare_is_free : missing (C spare) = None.

  Lemma normal_or_innermost t :
    (exists v, eval blank t v /\ missing v = missing t /\ forall i, exists w, eval blank (arg t i) w) \/
    exists u, moves t u /\ forall v, eval blank u v -> eval blank t v.
  Proof.
    induction t as [x | c | t [[f [? [M ?]]] | [t' [? ?]]] u [[a [? _]] | [u' [? ?]]]];
      try solve [right; eexists; split; [eauto | inversion 1; eauto]].
    - left. exists (blank x). simpl. eauto 6.
    - destruct (lacks_spec 0 (C c)); [right | left; exists (C c); simpl; eauto 6].
      eexists. split; [eauto |]. intro. apply before_contracting; simpl; eauto.
    - assert (forall i, exists w, eval blank (arg (A t u) i) w) by (intros []; simpl; eauto).
      destruct (lacks_spec 0 (A t u)) as [| waits]; [eauto 6 using before_contracting |].
      rewrite missing_function, <- M in waits. left. exists (A f a). simpl. rewrite M. auto.
  Qed.

  Theorem halts_before steps t u : advances steps t = Some u -> halts u -> halts t.
  Proof.
    intros H Hu. enough (exists v, eval blank u v) as [v ?] by eauto using evaluation_halts, advances_sound.
    clear H. induction Hu as [u _ IH]. destruct (normal_or_innermost u) as [[? [? _]] | [u' [M ?]]]; eauto.
    destruct (IH _ M). eauto.
  Qed.
End Innermost.

(* From terms to shapes. Every symbol with arguments becomes applications, which can only add steps. *)
Section Translation.
  Variables (rules : list (term * term)) (defs : table) (spare : string).

  Fixpoint translate (t : term) : shape :=
    match t with
    | Var _ => C spare
    | Fun c [] => C c
    | Fun _ (first :: rest) => fold_left A (map translate rest) (translate first)
    end.

  Fixpoint spells (names : list string) (p : shape) (t : term) : bool :=
    match p, t with
    | V i, Var x => String.eqb x (nth i names EmptyString)
    | C c, Fun d [] => String.eqb c d
    | A f a, Fun _ [t; u] => spells names f t && spells names a u
    | _, _ => false
    end.

  (* A rule's variables, the last one first, and its left side. *)
  Fixpoint read_left (t : term) (i : nat) : list string * shape :=
    match t with
    | Fun _ [f; Var x] => let (names, p) := read_left f (S i) in (x :: names, A p (V i))
    | _ => ([], translate t)
    end.

  (* The spare constant has no rule, and each rule is in the table. *)
  Definition table_fits : bool :=
    match lookup spare defs with Some _ => false | None => true end &&
    forallb (fun '(l, r) => let (names, p) := read_left l 0 in
      lacks defs 0 p && spells names p l && spells names (contract defs spare p) r) rules.

  Lemma spells_sound names s p : forall t, spells names p t = true ->
    translate (subst s t) = inst (fun i => translate (s (nth i names EmptyString))) p.
  Proof.
    induction p; intros [y | d [| t [| u [|]]]]; simpl; try discriminate; intro H.
    - apply String.eqb_eq in H. congruence.
    - apply String.eqb_eq in H. congruence.
    - split_up. f_equal; auto.
  Qed.

  Lemma moves_in_head rest : forall t u,
    moves defs spare t u -> moves defs spare (fold_left A rest t) (fold_left A rest u).
  Proof. induction rest; simpl; auto using in_function. Qed.

  Hypothesis fits : table_fits = true.

  Lemma spare_is_free : missing defs (C spare) = None.
  Proof. unfold table_fits in fits. simpl. destruct (lookup spare defs); easy. Qed.

  Lemma spare_waits : missing defs (C spare) <> Some 0.
  Proof. rewrite spare_is_free. discriminate. Qed.

  Lemma step_moves t u : step rules t u -> moves defs spare (translate t) (translate u).
  Proof.
    induction 1 as [l r s Hrule | f [| first before] t u after _ IH].
    - destruct (andb_prop _ _ fits) as [_ H]. rewrite forallb_forall in H. specialize (H _ Hrule). simpl in H.
      destruct (read_left l 0) as [names p], (lacks_spec defs 0 p) as [M |]; [| discriminate]. split_up.
      erewrite !spells_sound by eauto. set (values := fun i : nat => _).
      destruct (head_inst defs spare values p) as [same_gap [same_body ?]]; [eapply missing_has_head, M |].
      replace (inst values (contract defs spare p)) with (contract defs spare (inst values p)).
      + apply here. congruence.
      + unfold contract. rewrite inst_twice, same_body. auto using inst_agree.
    - simpl. auto using moves_in_head.
    - simpl. rewrite !map_app, !fold_left_app. simpl. auto using moves_in_head, in_operand.
  Qed.

  Theorem halts_terminates t : halts defs spare (translate t) -> Acc (fun u t => step rules t u) t.
  Proof.
    intro H. remember (translate t) as p eqn:E. revert t E.
    induction H as [p _ IH]. intros t ->. constructor. intros u ?. eapply IH; eauto using step_moves.
  Qed.

  Theorem terminates_before steps t : forall u,
    advances defs spare steps (translate t) = Some u -> halts defs spare u -> Acc (fun u t => step rules t u) t.
  Proof. intros. eapply halts_terminates, halts_before; eauto using spare_is_free, spare_waits. Qed.

  (* Steps that may erase anything are taken in the term itself. *)

  Fixpoint binding (l t : term) : list (string * term) :=
    match l, t with Fun _ [f; Var x], Fun _ [g; a] => (x, a) :: binding f g | _, _ => [] end.

  Definition values_in (l t : term) : string -> term :=
    let values := binding l t in fun x => match lookup x values with Some u => u | None => t end.

  Fixpoint rewrite_at (position : list nat) (t : term) : term :=
    match position, t with
    | [], _ =>
        match find (fun '(l, _) => same (subst (values_in l t) l) t) rules with
        | Some (l, r) => subst (values_in l t) r
        | None => t
        end
    | 0 :: below, Fun f [t; u] => Fun f [rewrite_at below t; u]
    | _ :: below, Fun f [t; u] => Fun f [t; rewrite_at below u]
    | _, _ => t
    end.

  Definition after (steps : list (list nat)) (t : term) : term := fold_left (fun t at_ => rewrite_at at_ t) steps t.

  Lemma rewrite_at_sound position : forall t, rewrite_at position t = t \/ step rules t (rewrite_at position t).
  Proof.
    induction position as [| side below IH]; intro t; simpl.
    - destruct (find _ rules) as [[l r] |] eqn:E; auto. apply find_some in E as [? E]. apply same_sound in E.
      right. rewrite <- E at 1. constructor. auto.
    - destruct side, t as [| f [| t [| u [|]]]]; auto.
      + destruct (IH t) as [-> |]; auto. right. apply (in_argument rules f []). auto.
      + destruct (IH u) as [-> |]; auto. right. apply (in_argument rules f [t]). auto.
  Qed.

  Lemma after_reduces steps t : reduces rules t (after steps t).
  Proof.
    unfold after. induction steps as [| position earlier IH] using rev_ind; [constructor |].
    rewrite fold_left_app. simpl. edestruct rewrite_at_sound as [-> |]; eauto using one_more.
  Qed.
End Translation.

Lemma never_diverges rules t : Acc (fun u t => step rules t u) t -> ~ diverges rules t.
Proof. induction 1 as [t _ IH]. inversion 1. subst. eapply IH; eauto. Qed.
