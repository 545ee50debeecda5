(* Cases and their calls. If no chain of calls is endless, every term halts. *)

Fixpoint all_constants (test : string -> bool) (t : shape) : bool :=
  match t with V _ => true | C c => test c | A f a => all_constants test f && all_constants test a end.

Fixpoint size (t : shape) : nat := match t with A f a => S (size f + size a) | _ => 1 end.

Fixpoint linear (t : shape) : bool :=
  match t with
  | A f a => linear f && linear a && forallb (fun x => negb (occurs x f)) (variables a)
  | _ => true
  end.

Fixpoint applications (t : shape) : list (shape * shape) :=
  match t with A f a => (f, a) :: applications f ++ applications a | _ => [] end.

(* A class is written as a pattern: the combinator, applied to so many variables. *)
Fixpoint class (v : shape) : shape := match v with A f _ => A (class f) (V 0) | _ => v end.

(* The left side of a case, and the function and the argument of an application on its right side. *)
Definition call : Type := shape * (shape * shape).

Section Cases.
  (* A case has a left side, steps, and a right side. *)
  Variables (defs : table) (spare : string) (cases : list (shape * list (list nat) * shape)).
  Notation missing := (missing defs).
  Notation eval := (eval defs spare).

  Definition waits (t : shape) : bool := match missing t with Some (S _) => true | _ => false end.

  Inductive value : shape -> Prop :=
  | constant_value c : waits (C c) = true -> value (C c)
  | applied_value f a : value f -> value a -> waits (A f a) = true -> value (A f a).

  Definition values (s : nat -> shape) : Prop := forall x, value (s x).

  Fixpoint pattern (p : shape) : bool :=
    match p with V _ => true | C _ => waits p | A f a => pattern f && pattern a && waits p end.

  Definition classes : list shape :=
    flat_map (fun '(c, (n, _)) => map (fun k => Nat.iter k (fun f => A f (V 0)) (C c)) (seq 0 n)) defs.

  Inductive fits : shape -> shape -> Prop :=
  | fits_variable x v : value v -> fits (V x) v
  | fits_constant c : fits (C c) (C c)
  | fits_parts p q f a : fits p f -> fits q a -> fits (A p q) (A f a).

  (* Whether l matches all instances of p; and whether it may match one. *)
  Fixpoint general (l p : shape) : bool :=
    match l, p with V _, _ => pattern p | A f a, A g b => general f g && general a b | _, _ => equal l p end.

  Fixpoint overlaps (l p : shape) : bool :=
    match l, p with V _, _ | _, V _ => true | A f a, A g b => overlaps f g && overlaps a b | _, _ => equal l p end.

  Fixpoint split_for (l p : shape) : list shape :=
    match l, p with
    | A f a, A g b => if general f g then map (A g) (split_for a b) else map (fun g => A g b) (split_for f g)
    | _, V _ => classes
    | _, _ => [p]
    end.

  (* Those that are no definitions. *)
  Definition sides : list (shape * shape) :=
    flat_map (fun '(l, _, r) => match l with A _ _ => [(l, r)] | _ => [] end) cases.

  Fixpoint covered (fuel : nat) (p : shape) : bool :=
    if existsb (fun '(l, _) => general l p) sides then true else
    match fuel, find (fun '(l, _) => overlaps l p) sides with
    | S fuel, Some (l, _) => forallb (covered fuel) (split_for l p)
    | _, _ => false
    end.

  Definition is_case (case : shape * list (list nat) * shape) : bool :=
    let '(l, steps, r) := case in
    lacks defs 0 l && linear l && match l with A f a => pattern f && pattern a | _ => true end &&
    all_constants (fun c => waits (C c)) r &&
    match advances defs spare steps (contract defs spare l) with Some t => equal t r | None => false end.

  Definition cases_fit : bool :=
    let fuel := list_sum (map (fun '(l, _) => size l) sides) in
    waits (C spare) && forallb is_case cases &&
    forallb (fun k => if lacks defs 1 k then covered fuel (A k (V 0)) else true) classes &&
    forallb (fun '(c, _) => waits (C c) || existsb (fun '(l, _, _) => equal l (C c)) cases) defs.

  (* Evaluation that takes a whole case at a time. *)
  Inductive runs : (nat -> shape) -> shape -> shape -> Prop :=
  | runs_variable s x : runs s (V x) (s x)
  | runs_constant s c : waits (C c) = true -> runs s (C c) (C c)
  | runs_waiting s t u f a : runs s t f -> runs s u a -> waits (A f a) = true -> runs s (A t u) (A f a)
  | runs_case s t u f a l r s' v :
      runs s t f -> runs s u a -> In (l, r) sides -> values s' -> inst s' l = A f a -> runs s' r v -> runs s (A t u) v.

  Definition calls : list call := flat_map (fun '(l, r) => map (pair l) (applications r)) sides.

  Inductive makes : call -> shape -> shape -> Prop :=
  | making s l t u f a : values s -> runs s t f -> runs s u a -> missing f = Some 1 -> makes (l, (t, u)) (A f a) (inst s l).

  Definition no_chain (some : list call) : Prop :=
    well_founded (fun next redex => exists c, In c some /\ makes c next redex).

  Hint Constructors value fits runs : core.

  Lemma waits_spec t : waits t = true <-> exists n, missing t = Some (S n).
  Proof. unfold waits. destruct (missing t) as [[| n] |]; split; eauto; try easy; intros [? ?]; easy. Qed.

  Lemma value_waits v : value v -> waits v = true.
  Proof. destruct 1; auto. Qed.

  Lemma missing_class v : missing (class v) = missing v.
  Proof. induction v; simpl; auto. rewrite IHv1. auto. Qed.

  Lemma class_inst s t : has_head t = true -> class (inst s t) = class t.
  Proof. induction t; simpl; try easy. intro. f_equal. auto. Qed.

  Lemma class_listed v : value v -> In (class v) classes.
  Proof.
    intro H. apply value_waits, waits_spec in H as [n H].
    enough (exists c k r, In (c, (k + S n, r)) defs /\ class v = Nat.iter k (fun f => A f (V 0)) (C c)) as [c [k [r [? ->]]]].
    { apply in_flat_map. eexists. split; eauto. apply in_map_iff. exists k. rewrite in_seq. split; auto. lia. }
    revert n H. induction v as [| c | f IH a _]; intros n H; [discriminate | |].
    - simpl in H. destruct (lookup c defs) as [[m r] |] eqn:E; inversion H. subst. exists c, 0, r. auto using lookup_in.
    - apply missing_function, IH in H as [c [k [r [H E]]]]. exists c, (S k), r. rewrite Nat.add_succ_r in H.
      simpl. rewrite E. auto.
  Qed.

  Lemma fits_class v : value v -> fits (class v) v.
  Proof. induction 1; simpl; auto. Qed.

  Lemma fits_missing p v : fits p v -> forall n, missing p = Some n -> missing v = Some n.
  Proof. induction 1; intro n; try easy. rewrite !missing_function. auto. Qed.

  Lemma pattern_value p v : fits p v -> pattern p = true -> value v.
  Proof.
    intro F. induction F as [| | p q f a]; cbn [pattern]; intro P; split_up; auto. constructor; auto.
    rewrite waits_spec in *. split_up. eauto using fits_missing.
  Qed.

  Lemma general_fits l : forall p v, general l p = true -> fits p v -> fits l v.
  Proof.
    induction l; intros p v H F; [eauto using pattern_value | apply (equal_sound (C name)) in H; congruence |].
    destruct F; try discriminate. simpl in H. split_up. eauto.
  Qed.

  Lemma split_fits p v : fits p v -> forall l, exists q, In q (split_for l p) /\ fits q v.
  Proof.
    induction 1 as [x v | c | p q f a ? IHf ? IHa]; intros [| | l1 l2]; simpl; eauto using class_listed, fits_class.
    destruct (general l1 p); [destruct (IHa l2) as [r [? ?]] | destruct (IHf l1) as [r [? ?]]];
      eexists; (split; [apply in_map_iff |]); eauto.
  Qed.

  Lemma covered_sound v fuel : forall p, covered fuel p = true -> fits p v -> exists l r, In (l, r) sides /\ fits l v.
  Proof.
    induction fuel; simpl; intros p H F; (destruct (existsb _ _) eqn:E;
      [apply existsb_exists in E as [[l r] [? ?]]; eauto using general_fits |]); [discriminate |].
    destruct (find _ _) as [[l r] |]; [| discriminate]. rewrite forallb_forall in H.
    destruct (split_fits _ _ F l) as [q [? ?]]. eauto.
  Qed.

  Lemma runs_value s t v : runs s t v -> values s -> value v.
  Proof. induction 1; auto. Qed.

  Lemma sides_case l r : In (l, r) sides -> exists f a steps, l = A f a /\ In (l, steps, r) cases.
  Proof.
    intro H. apply in_flat_map in H as [[[[| | f a] steps] right] [? H]]; try easy.
    destruct H as [H | []]. inversion H. subst. eauto.
  Qed.

  Hypothesis checked : cases_fit = true.

  Lemma spare_value : value (C spare).
  Proof. pose proof checked as H. do 3 apply andb_prop in H as [H _]. auto. Qed.

  Lemma spare_is_no_redex : missing (C spare) <> Some 0.
  Proof. pose proof (value_waits _ spare_value) as H. apply waits_spec in H as [n ->]. easy. Qed.

  Lemma case_facts l steps r : In (l, steps, r) cases ->
    missing l = Some 0 /\ linear l = true /\ all_constants (fun c => waits (C c)) r = true /\
    (forall s v, eval s r v -> eval s (contract defs spare l) v) /\
    match l with A f a => pattern f = true /\ pattern a = true | _ => True end.
  Proof.
    intro listed. assert (is_case (l, steps, r) = true) as H.
    { pose proof checked as H. do 2 apply andb_prop in H as [H _]. apply andb_prop in H as [_ H].
      rewrite forallb_forall in H. auto. }
    unfold is_case in H. destruct (lacks_spec defs 0 l); [| discriminate].
    destruct (advances _ _ _ _) eqn:E; [| rewrite andb_false_r in H; discriminate].
    apply andb_prop in H as [H same]. apply equal_sound in same. subst. split_up. repeat split; auto.
    - eauto using advances_sound, spare_is_no_redex.
    - destruct l; split_up; auto.
  Qed.

  Lemma sides_facts l r : In (l, r) sides -> exists f a,
    l = A f a /\ missing f = Some 1 /\ has_head f = true /\ pattern f = true /\ pattern a = true.
  Proof.
    intro H. apply sides_case in H as [f [a [steps [-> H]]]]. apply case_facts in H as [M [_ [_ [_ ?]]]].
    apply missing_function in M. exists f, a. eauto using missing_has_head.
  Qed.

  Lemma fits_inst l v : fits l v -> linear l = true -> exists s, values s /\ inst s l = v.
  Proof.
    induction 1 as [x v ? | c | p q f a _ IHf _ IHa]; simpl; intro L.
    - exists (fun _ => v). easy.
    - exists (blank spare). split; [intro; apply spare_value | auto].
    - apply andb_prop in L as [L apart]. apply andb_prop in L as [? ?]. rewrite forallb_forall in apart.
      destruct IHf as [s [? <-]], IHa as [s' [? <-]]; auto.
      exists (fun x => if occurs x p then s x else s' x). split; [intro x; destruct (occurs x p); auto |].
      f_equal; apply inst_agree; intros x Hx; [apply occurs_in in Hx | apply apart, negb_true_iff in Hx]; rewrite Hx; auto.
  Qed.

  Lemma case_applies f a : value f -> value a -> missing f = Some 1 ->
    exists l r s, In (l, r) sides /\ values s /\ inst s l = A f a.
  Proof.
    intros Hf Ha M. pose proof checked as H. apply andb_prop in H as [H _]. apply andb_prop in H as [_ H].
    rewrite forallb_forall in H. specialize (H _ (class_listed _ Hf)). unfold lacks in H. rewrite missing_class, M in H.
    apply (covered_sound (A f a)) in H as [l [r [listed F]]]; [| auto using fits_class].
    destruct (sides_case _ _ listed) as [? [? [? [_ H]]]]. apply case_facts in H as [_ [? _]].
    destruct (fits_inst _ _ F) as [s ?]; eauto.
  Qed.

  Lemma case_evaluates l r s f a v : In (l, r) sides -> inst s l = A f a -> eval s r v ->
    missing f = Some 1 /\ eval (arg spare (A f a)) (body defs f) v.
  Proof.
    intros listed E H. destruct (sides_case _ _ listed) as [p [q [steps [-> case]]]].
    apply case_facts in case as [M [_ [_ [back [? ?]]]]]. apply missing_function in M. inversion E.
    assert (forall t, pattern t = true -> eval s t (inst s t)) as own.
    { induction t; cbn [pattern inst]; intro P; [constructor | |].
      - apply waits_spec in P as [n P]. apply of_constant. congruence.
      - apply andb_prop in P as [P W]. apply andb_prop in P as [? ?]. apply waits_spec in W as [n W].
        apply missing_function in W. apply of_waiting; auto.
        destruct (head_inst defs spare s t1) as [-> _]; [eauto using missing_has_head | congruence]. }
    destruct (eval_redex defs spare spare_is_no_redex s p q (inst s p) (inst s q) v) as [? [? _]]; auto.
  Qed.

  Lemma runs_evaluates s t v : runs s t v -> eval s t v.
  Proof.
    induction 1 as [| s c W | s t u f a ? ? ? ? W |]; [constructor | | |]; try apply waits_spec in W as [n W].
    - apply of_constant. congruence.
    - apply missing_function in W. apply of_waiting; auto. congruence.
    - edestruct case_evaluates; eauto using of_redex.
  Qed.

  Definition comes_back (f a : shape) : Prop :=
    exists l r s v, In (l, r) sides /\ values s /\ inst s l = A f a /\ runs s r v.

  Lemma waits_or_full f a : value f -> waits (A f a) = true \/ missing f = Some 1.
  Proof. intro H. apply value_waits, waits_spec in H as [[| n] H]; auto. left. unfold waits. simpl. rewrite H. auto. Qed.

  Lemma right_side_runs s r : values s -> all_constants (fun c => waits (C c)) r = true ->
    (forall t u f a, In (t, u) (applications r) -> runs s t f -> runs s u a -> missing f = Some 1 -> comes_back f a) ->
    exists v, runs s r v.
  Proof.
    intro Hs. induction r as [| | t IHt u IHu]; simpl; intros K H; eauto. apply andb_prop in K as [? ?].
    destruct IHt as [f ?], IHu as [a ?]; eauto 7 using in_or_app.
    destruct (waits_or_full f a); eauto using runs_value.
    destruct (H t u f a) as [l [r [s' [v [? [? [? ?]]]]]]]; eauto.
  Qed.

  Hypothesis ends : no_chain calls.

  Lemma redex_comes_back f a : value f -> value a -> missing f = Some 1 -> comes_back f a.
  Proof.
    remember (A f a) as redex eqn:E. revert f a E. induction (ends redex) as [redex _ IH]. intros f a -> Hf Ha M.
    destruct (case_applies f a) as [l [r [s [listed [Hs E]]]]]; auto.
    destruct (sides_case _ _ listed) as [? [? [? [_ case]]]]. apply case_facts in case as [_ [_ [? _]]].
    destruct (right_side_runs s r) as [v ?]; auto; [| exists l, r, s, v; auto].
    intros t u g b ? ? ? ?. apply (IH (A g b)); eauto using runs_value.
    exists (l, (t, u)). split; [apply in_flat_map; exists (l, r); auto using in_map | rewrite <- E; constructor; auto].
  Qed.

  Definition known (c : string) : bool := if lookup c defs then true else false.

  Theorem known_halts t : all_constants known t = true -> halts defs spare t.
  Proof.
    intro K. enough (exists v, eval (blank spare) t v /\ value v) as [v [? _]]
      by eauto using evaluation_halts, spare_is_no_redex.
    assert (values (blank spare)) by (intro; apply spare_value).
    induction t as [x | c | t IHt u IHu]; simpl in K.
    - eauto using of_variable.
    - unfold known in K. destruct (lookup c defs) eqn:E; [| discriminate]. apply lookup_in in E.
      destruct (andb_prop _ _ checked) as [_ all]. rewrite forallb_forall in all. apply all, orb_prop in E as [W | E].
      + exists (C c). auto using runs_evaluates.
      + apply existsb_exists in E as [[[l steps] r] [case E]]. apply equal_sound in E. subst.
        apply case_facts in case as [M [_ [? [back _]]]].
        destruct (right_side_runs (blank spare) r) as [v ?]; eauto 6 using redex_comes_back, runs_value.
        exists v. split; [| eauto using runs_value]. apply of_definition; auto.
        apply (eval_definition _ _ spare_is_no_redex (blank spare)). auto using runs_evaluates.
    - apply andb_prop in K as [? ?]. destruct IHt as [f [? ?]], IHu as [a [? ?]]; auto.
      destruct (waits_or_full f a) as [W | M]; auto.
      + exists (A f a). split; auto. apply waits_spec in W as [n W]. apply missing_function in W.
        apply of_waiting; auto. congruence.
      + destruct (redex_comes_back f a) as [l [r [s [v [? [? [? ?]]]]]]]; auto. exists v.
        edestruct case_evaluates; eauto using runs_evaluates, of_redex, runs_value.
  Qed.
End Cases.

(* A proof may use fewer rules, or more. A constant that it does not know becomes one that it does. *)
Section Renaming.
  Variables (defs used : table) (spare default : string).

  Fixpoint rename (t : shape) : shape :=
    match t with V _ => t | C c => if known used c then t else C default | A f a => A (rename f) (rename a) end.

  Definition keeps_rule (c : string) : bool :=
    match lookup c defs, lookup c used with
    | None, _ => true
    | Some (n, r), Some (m, q) => (n =? m) && equal r q && all_constants (known used) r
    | _, _ => false
    end.

  Definition tables_agree : bool :=
    negb (known used spare) && known used default && keeps_rule spare && forallb (fun '(c, _) => keeps_rule c) used.

  Hypothesis agree : tables_agree = true.

  Lemma known_keeps_rule c : known used c = true -> keeps_rule c = true.
  Proof.
    unfold known. destruct (lookup c used) eqn:E; [| easy]. apply lookup_in in E.
    destruct (andb_prop _ _ agree) as [_ H]. rewrite forallb_forall in H. apply H in E. auto.
  Qed.

  Lemma rename_head t : all_constants keeps_rule t = true -> forall n, missing defs t = Some n ->
    missing used (rename t) = Some n /\ body used (rename t) = body defs t /\ all_constants (known used) (body defs t) = true.
  Proof.
    induction t as [| c | f IH a _]; intros K n M; [discriminate | |].
    - simpl in *. unfold keeps_rule, known in *. destruct (lookup c defs) as [[m r] |]; [| discriminate].
      destruct (lookup c used) as [[k q] |] eqn:E; [| discriminate]. simpl. rewrite E.
      apply andb_prop in K as [K ?]. apply andb_prop in K as [K same].
      apply Nat.eqb_eq in K. apply equal_sound in same. subst. auto.
    - apply andb_prop in K as [K _]. cbn [rename]. rewrite missing_function in *. auto.
  Qed.

  Lemma rename_arg t : all_constants keeps_rule t = true ->
    forall i, arg default (rename t) i = rename (arg spare t i) /\ all_constants keeps_rule (arg spare t i) = true.
  Proof.
    pose proof agree as H. unfold tables_agree in H. destruct (known used spare) eqn:E; [discriminate |].
    apply andb_prop in H as [H _]. apply andb_prop in H as [_ ?].
    induction t as [| c | f IH a _]; simpl; intros K i; rewrite ?E; [auto | destruct (known used c); auto |].
    apply andb_prop in K as [? ?]. destruct i; auto.
  Qed.

  Lemma rename_moves t u : moves defs spare t u -> all_constants keeps_rule t = true ->
    moves used default (rename t) (rename u) /\ all_constants keeps_rule u = true.
  Proof.
    induction 1 as [t M | f g a _ IH | f a b _ IH]; intro K.
    - destruct (rename_head t K 0 M) as [? [same B]].
      enough (contract used default (rename t) = rename (contract defs spare t) /\
        all_constants keeps_rule (contract defs spare t) = true) as [<- ?] by auto using here.
      unfold contract. rewrite same. clear same. induction (body defs t) as [| c | f IHf a IHa]; simpl in *.
      + apply rename_arg, K.
      + rewrite B. auto using known_keeps_rule.
      + apply andb_prop in B as [Bf Ba]. destruct (IHf Bf) as [-> ->], (IHa Ba) as [-> ->]. auto.
    - apply andb_prop in K as [? K]. simpl. destruct IH as [? ->]; auto using in_function.
    - apply andb_prop in K as [K ?]. simpl. destruct IH as [? ->]; rewrite ?andb_true_r; auto using in_operand.
  Qed.

  Theorem renamed_halts t : (forall u, all_constants (known used) u = true -> halts used default u) ->
    all_constants keeps_rule t = true -> halts defs spare t.
  Proof.
    intro all. assert (halts used default (rename t)) as H.
    { apply all. pose proof agree as H. do 2 apply andb_prop in H as [H _]. apply andb_prop in H as [_ ?].
      induction t as [| c | f IHf a IHa]; simpl; [| destruct (known used c) eqn:? | rewrite IHf]; auto. }
    remember (rename t) as u eqn:E. revert t E. induction H as [u _ IH]. intros t -> K.
    constructor. intros t' M. destruct (rename_moves _ _ M K). eapply IH; eauto.
  Qed.

  Lemma all_keep_rules t : forallb (fun '(c, _) => keeps_rule c) defs = true -> all_constants keeps_rule t = true.
  Proof.
    rewrite forallb_forall. intro H. induction t as [| c | f IHf a IHa]; simpl; [| | rewrite IHf]; auto.
    destruct (lookup c defs) eqn:E; [apply (H _ (lookup_in _ _ _ E)) | unfold keeps_rule; rewrite E; auto].
  Qed.
End Renaming.
