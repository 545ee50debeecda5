(* A flow proof: terms are sorted into classes, and no class that the term may evaluate to is left. *)

From Coq Require Import PArith Lia.

Notation class := positive.
Definition con (k : string) : term := Fun k [].
Definition app (f x : term) : term := Fun "@"%string [f; x].

(* A side of a combinator's rule. *)
Inductive shape := V (x : string) | C (k : string) | A (f x : shape).

Fixpoint fill (s : string -> term) (r : shape) : term :=
  match r with V x => s x | C k => con k | A f x => app (fill s f) (fill s x) end.

(* The variables are listed from the last to the first. *)
Fixpoint spine (k : string) (xs : list string) : shape :=
  match xs with [] => C k | x :: xs => A (spine k xs) (V x) end.

Fixpoint names (r : shape) : list string :=
  match r with V x => [x] | C _ => [] | A f x => names f ++ names x end.

Fixpoint shape_of (t : term) : shape :=
  match t with Fun _ [f; x] => A (shape_of f) (shape_of x) | Fun k _ => C k | Var x => V x end.

Lemma subst_fill s r : subst s (fill Var r) = fill s r.
Proof. induction r; simpl; unfold app, con; congruence. Qed.

Lemma extend (s : string -> term) k v xs t :
  ~ In v xs -> exists s', s' v = t /\ fill s' (spine k xs) = fill s (spine k xs) /\ forall x, In x xs -> s' x = s x.
Proof.
  intro H. set (s' := fun x => if String.eqb x v then t else s x).
  assert (agree : forall x, In x xs -> s' x = s x).
  { intros x Hx. unfold s'. destruct (String.eqb_spec x v); congruence. }
  exists s'. split; [unfold s'; rewrite String.eqb_refl; auto |]. split; auto. clear H. clearbody s'.
  induction xs; simpl in *; auto. rewrite IHxs, agree; auto.
Qed.

Fixpoint get {T} (c : class) (entries : list (class * T)) : option T :=
  match entries with [] => None | (d, value) :: rest => if Pos.eqb c d then Some value else get c rest end.

Definition get2 {T} (a b : class) (rows : list (class * list (class * T))) : option T :=
  match get a rows with Some row => get b row | None => None end.

Definition cells {T} (rows : list (class * list (class * T))) : list (class * class * T) :=
  flat_map (fun row => map (fun cell => (fst row, fst cell, snd cell)) (snd row)) rows.

Lemma get_In {T} c entries (value : T) : get c entries = Some value -> In (c, value) entries.
Proof.
  induction entries as [| [d w] rest IH]; simpl; [discriminate |]. destruct (Pos.eqb_spec c d); auto. left. congruence.
Qed.

Lemma get2_In {T} a b rows (value : T) : get2 a b rows = Some value -> In (a, b, value) (cells rows).
Proof.
  unfold get2. destruct (get a rows) as [row |] eqn:E; [| discriminate]. intro H. apply in_flat_map.
  exists (a, row). split; [apply get_In; auto |]. apply in_map_iff. exists (b, value). auto using get_In.
Qed.

Lemma lookup_In {T} k entries (value : T) : lookup k entries = Some value -> In (k, value) entries.
Proof.
  induction entries as [| [j w] rest IH]; simpl; [discriminate |]. destruct (String.eqb_spec k j); auto. left. congruence.
Qed.

Lemma all_of {T} {test : T -> bool} {items x} : forallb test items = true -> In x items -> test x = true.
Proof. rewrite forallb_forall. auto. Qed.

Definition mem (c : class) (set : list class) : bool := existsb (Pos.eqb c) set.

Lemma mem_In c set : mem c set = true <-> In c set.
Proof.
  unfold mem. rewrite existsb_exists. split; [| exists c; auto using Pos.eqb_refl].
  intros [d [? E]]. apply Pos.eqb_eq in E. congruence.
Qed.

(* None stands for a missing transition. *)
Definition within (found : option (list class)) (set : list class) : bool :=
  match found with Some classes => forallb (fun c => mem c set) classes | None => false end.

Lemma within_incl found set : within found set = true -> exists classes, found = Some classes /\ incl classes set.
Proof.
  destruct found as [classes |]; [| discriminate]. exists classes. split; auto. intros c Hc. apply mem_In, (all_of H Hc).
Qed.

Definition equal (m n : option nat) : bool :=
  match m, n with Some m, Some n => Nat.eqb m n | None, None => true | _, _ => false end.

Lemma equal_spec m n : reflect (m = n) (equal m n).
Proof. destruct m as [m |], n as [n |]; simpl; try destruct (Nat.eqb_spec m n); constructor; congruence. Qed.

Fixpoint distinct (xs : list string) : bool :=
  match xs with [] => true | x :: rest => if in_dec string_dec x rest then false else distinct rest end.

Lemma distinct_NoDup xs : distinct xs = true -> NoDup xs.
Proof. induction xs; simpl; [constructor |]. destruct (in_dec _ _ _); [discriminate | constructor; auto]. Qed.

Lemma always_a_step rules start :
  (forall t, reduces rules start t -> exists u, step rules t u) -> diverges rules start.
Proof.
  intro H. apply (invariant_diverges rules (reduces rules start)); [| constructor].
  intros t Ht. destruct (H t Ht) as [u ?]. eauto using one_more.
Qed.

Section Flow.
  Variable combinators : list (string * (list string * shape)).
  Variable constants : list (string * class).
  Variable rows : list (class * list (class * class)).
  Variable gaps : list (class * nat).

  Let rules := map (fun '(k, (xs, r)) => (fill Var (spine k xs), fill Var r)) combinators.

  Definition arity (k : string) : option nat := option_map (fun entry => length (fst entry)) (lookup k combinators).

  (* How many arguments the head still needs. None for a head with no rule. *)
  Fixpoint gap (t : term) : option nat :=
    match t with Fun _ (f :: _) => option_map pred (gap f) | Fun k [] => arity k | Var _ => None end.

  Inductive has : term -> class -> Prop :=
  | has_con k c : In (k, c) constants -> has (con k) c
  | has_app f x a b c : has f a -> has x b -> In (a, b, c) (cells rows) -> has (app f x) c.

  Inductive tree : term -> Prop :=
  | tree_con k : tree (con k)
  | tree_app f x : tree f -> tree x -> tree (app f x).

  Definition check_classes : bool :=
    forallb (fun '(k, (xs, r)) =>
      equal (arity k) (Some (length xs)) && distinct xs &&
      forallb (fun x => if in_dec string_dec x xs then true else false) (names r)) combinators &&
    forallb (fun '(k, c) => equal (arity k) (get c gaps)) constants &&
    forallb (fun '(a, _, c) => equal (option_map pred (get a gaps)) (get c gaps)) (cells rows).

  Definition parts (c : class) := filter (fun cell => Pos.eqb (snd cell) c) (cells rows).
  Definition holds (k : string) (c : class) := existsb (fun entry => String.eqb (fst entry) k && Pos.eqb (snd entry) c) constants.

  Lemma parts_In a b c : In (a, b, c) (cells rows) -> In (a, b, c) (parts c).
  Proof. intro. apply filter_In. auto using Pos.eqb_refl. Qed.

  Fixpoint bindings (k : string) (xs : list string) (c : class) : list (list (string * class)) :=
    match xs with
    | [] => if holds k c then [[]] else []
    | x :: xs => flat_map (fun '(a, b, _) => map (cons (x, b)) (bindings k xs a)) (parts c)
    end.

  Definition agrees (s : string -> term) (binding : list (string * class)) := forall x c, In (x, c) binding -> has (s x) c.

  Lemma bindings_cover s k xs : forall c, has (fill s (spine k xs)) c -> exists binding, In binding (bindings k xs c) /\ agrees s binding.
  Proof.
    induction xs as [| v xs IH]; simpl; intros c H; inversion H as [? ? Hk | ? ? a b ? Ha Hb Hrow]; subst.
    - exists []. split; [| intros ? ? []]. replace (holds k c) with true; simpl; auto. symmetry.
      apply existsb_exists. exists (k, c). simpl. rewrite String.eqb_refl, Pos.eqb_refl. auto.
    - destruct (IH _ Ha) as [binding [? Hagrees]]. exists ((v, b) :: binding). split.
      + apply in_flat_map. exists (a, b, c). auto using parts_In, in_map.
      + intros x d [E |]; [injection E as <- <- |]; auto.
  Qed.

  (* Tests the right side under each binding of a full class and an argument. *)
  Definition each_binding (a b : class) (test : list (string * class) -> shape -> bool) : bool :=
    forallb (fun '(k, (xs, r)) =>
      match xs with [] => true | v :: xs => forallb (fun rest => test ((v, b) :: rest) r) (bindings k xs a) end) combinators.

  Lemma each_binding_sound {a b test k v xs r s} :
    each_binding a b test = true -> In (k, (v :: xs, r)) combinators -> has (fill s (spine k xs)) a -> has (s v) b ->
    exists binding, agrees s binding /\ test binding r = true.
  Proof.
    intros H Hrule Ha Hb. destruct (bindings_cover _ _ _ _ Ha) as [rest [Hrest ?]]. exists ((v, b) :: rest).
    split; [intros x d [E |]; [injection E as <- <- |]; auto | exact (all_of (all_of H Hrule) Hrest)].
  Qed.

  Lemma fires k xs r s : In (k, (xs, r)) combinators -> step rules (fill s (spine k xs)) (fill s r).
  Proof.
    intro H. rewrite <- !(subst_fill s). constructor. apply in_map_iff. exists (k, (xs, r)). auto.
  Qed.

  Lemma step_left f g x : step rules f g -> step rules (app f x) (app g x).
  Proof. exact (in_argument rules _ [] f g [x]). Qed.

  Lemma step_right f x y : step rules x y -> step rules (app f x) (app f y).
  Proof. exact (in_argument rules _ [f] x y []). Qed.

  Lemma has_tree t c : has t c -> tree t.
  Proof. induction 1; constructor; auto. Qed.

  Section Classes.
    Hypothesis classes_ok : check_classes = true.

    Lemma rule_ok {k xs r} : In (k, (xs, r)) combinators -> arity k = Some (length xs) /\ NoDup xs /\ incl (names r) xs.
    Proof.
      intro H. apply andb_true_iff in classes_ok as [Hok _]. apply andb_true_iff in Hok as [Hok _].
      apply (all_of Hok) in H. rewrite !andb_true_iff in H. destruct H as [[Harity ?] Hnames].
      destruct (equal_spec (arity k) (Some (length xs))); [| discriminate]. repeat split; auto using distinct_NoDup.
      intros x Hx. apply (all_of Hnames) in Hx. destruct (in_dec _ _ _); congruence.
    Qed.

    Lemma has_gap {t c} : has t c -> gap t = get c gaps.
    Proof.
      apply andb_true_iff in classes_ok as [Hok Hrows]. apply andb_true_iff in Hok as [_ Hconstants].
      induction 1 as [k c H | f x a b c _ IH _ _ H]; simpl; [| rewrite IH];
        [apply (all_of Hconstants) in H | apply (all_of Hrows) in H]; apply (reflect_iff _ _ (equal_spec _ _)), H.
    Qed.

    Lemma spine_gap s k n xs : arity k = Some n -> gap (fill s (spine k xs)) = Some (n - length xs).
    Proof. intro H. induction xs; simpl; [rewrite H | rewrite IHxs; simpl]; f_equal; lia. Qed.

    Lemma full_gap {k v xs r} s : In (k, (v :: xs, r)) combinators -> gap (fill s (spine k xs)) = Some 1.
    Proof. intro H. rewrite (spine_gap _ _ _ _ (proj1 (rule_ok H))). f_equal. simpl length. lia. Qed.

    Lemma is_spine t : tree t -> forall n, gap t = Some (S n) ->
      exists k missing xs r s, In (k, (missing ++ xs, r)) combinators /\ length missing = S n /\ t = fill s (spine k xs).
    Proof.
      induction 1 as [k | f x _ IH _ _]; simpl; intros n H.
      - unfold arity in H. destruct (lookup k combinators) as [[xs r] |] eqn:E; [| discriminate]. injection H as H.
        exists k, xs, [], r, Var. rewrite app_nil_r. auto using lookup_In.
      - destruct (gap f) as [[| m] |]; try discriminate. injection H as ->.
        destruct (IH _ eq_refl) as [k [missing [xs [r [s [Hrule [Hlength ->]]]]]]].
        destruct (@exists_last _ missing) as [fewer [v ->]]; [intros ->; discriminate |].
        rewrite <- app_assoc in Hrule. destruct (rule_ok Hrule) as [_ [Hdistinct _]]. apply NoDup_remove_2 in Hdistinct.
        destruct (extend s k v xs x) as [s' [<- [<- _]]]; [auto using in_or_app |].
        exists k, fewer, (v :: xs), r, s'. repeat split; auto.
        apply (f_equal pred) in Hlength. simpl in Hlength. rewrite <- Hlength. clear. induction fewer as [| ? []]; simpl in *; auto.
    Qed.

    Lemma is_redex f x : tree f -> gap f = Some 1 ->
      exists k v xs r s, In (k, (v :: xs, r)) combinators /\ f = fill s (spine k xs) /\ x = s v.
    Proof.
      intros Hf H. destruct (is_spine _ Hf _ H) as [k [[| v [|]] [xs [r [s [Hrule [? ->]]]]]]]; try discriminate.
      destruct (rule_ok Hrule) as [_ [Hdistinct _]]. inversion Hdistinct.
      destruct (extend s k v xs x) as [s' [<- [<- _]]]; eauto 8.
    Qed.

    Lemma is_definition k : arity k = Some 0 -> exists r, In (k, ([], r)) combinators.
    Proof.
      unfold arity. destruct (lookup k combinators) as [[[|] r] |] eqn:E; try discriminate. eauto using lookup_In.
    Qed.
  End Classes.

  (** ** Innermost *)

  Section Innermost.
    Variable returns : list (class * list (class * list class)).
    Variable unfolded : list (string * list class).

    Definition give (a b : class) : option (list class) :=
      if equal (get a gaps) (Some 1) then get2 a b returns else option_map (fun c => [c]) (get2 a b rows).

    Fixpoint union (sets : list (option (list class))) : option (list class) :=
      match sets with
      | [] => Some []
      | Some set :: rest => option_map (fun more => filter (fun c => negb (mem c more)) set ++ more) (union rest)
      | None :: _ => None
      end.

    Lemma union_covers found : forall sets all, union sets = Some all -> In found sets -> within found all = true.
    Proof.
      induction sets as [| [set |] rest IH]; simpl; intros all H Hin; [tauto | | discriminate].
      destruct (union rest) as [more |]; [| discriminate]. injection H as <-. destruct Hin as [<- | Hin].
      - apply forallb_forall. intros c Hc. apply mem_In, in_or_app. rewrite filter_In, <- (mem_In c more).
        destruct (mem c more); auto.
      - apply (IH _ eq_refl), within_incl in Hin as [classes [-> ?]]. apply forallb_forall. intros. apply mem_In, in_or_app. auto.
    Qed.

    Fixpoint values (binding : list (string * class)) (r : shape) : option (list class) :=
      match r with
      | V x => option_map (fun c => [c]) (lookup x binding)
      | C k => match lookup k unfolded with Some set => Some set | None => option_map (fun c => [c]) (lookup k constants) end
      | A f x =>
          match values binding f, values binding x with
          | Some fs, Some xs => union (map (fun '(a, b) => give a b) (list_prod fs xs))
          | _, _ => None
          end
      end.

    (* If the term ever returns, its value is in one of these classes. *)
    Inductive yields : term -> list class -> Prop :=
    | yields_value t c set : has t c -> In c set -> yields t set
    | yields_definition k own set : In (k, own) unfolded -> incl own set -> yields (con k) set
    | yields_app f x fs xs set : yields f fs -> yields x xs ->
        (forall a b, In a fs -> In b xs -> within (give a b) set = true) -> yields (app f x) set.

    Lemma values_yield s binding r : agrees s binding -> forall set, within (values binding r) set = true -> yields (fill s r) set.
    Proof.
      intro Hagrees. induction r as [x | k | f IHf x IHx]; simpl; intros set H; apply within_incl in H as [own [H Hown]].
      - destruct (lookup x binding) as [c |] eqn:E; [| discriminate]. injection H as <-.
        apply (yields_value _ c); auto using lookup_In, in_eq.
      - destruct (lookup k unfolded) eqn:E; [injection H as ->; eauto using yields_definition, lookup_In |].
        destruct (lookup k constants) as [c |] eqn:E'; [| discriminate]. injection H as <-.
        apply (yields_value _ c); auto using has_con, lookup_In, in_eq.
      - assert (itself : forall set, within (Some set) set = true) by (intro; apply forallb_forall; intro; apply mem_In).
        destruct (values binding f) as [fs |], (values binding x) as [xs |]; try discriminate.
        apply (yields_app _ _ fs xs); auto. intros a b Ha Hb.
        apply (union_covers (give a b)) in H; [| apply in_map_iff; exists (a, b); auto using in_prod].
        apply within_incl in H as [classes [-> ?]]. apply forallb_forall. intros. apply mem_In. auto.
    Qed.

    Lemma within_more found own set : within found own = true -> incl own set -> within found set = true.
    Proof. intros H ?. apply within_incl in H as [classes [-> ?]]. apply forallb_forall. intros. apply mem_In. auto. Qed.

    Definition check_innermost (start : term) : bool :=
      check_classes && same (fill Var (shape_of start)) start && within (values [] (shape_of start)) [] &&
      forallb (fun '(a, b, set) => each_binding a b (fun binding r => within (values binding r) set)) (cells returns) &&
      forallb (fun '(k, set) => match lookup k combinators with Some ([], r) => within (values [] r) set | _ => false end) unfolded.

    Theorem innermost_sound start : check_innermost start = true -> diverges rules start.
    Proof.
      unfold check_innermost. rewrite !andb_true_iff. intros [[[[Hclasses Hsame] Hstart] Hreturns] Hunfolded].
      assert (none : agrees Var []) by intros ? ? [].
      assert (progress : forall t set, yields t set -> (exists c, has t c /\ In c set) \/ exists u, step rules t u /\ yields u set).
      { induction 1 as [| k own set Hk Hown | f x fs xs set Hf IHf Hx IHx Hgive]; [eauto | |].
        - apply (all_of Hunfolded) in Hk. cbv beta iota in Hk.
          destruct (lookup k combinators) as [[[|] r] |] eqn:E; try discriminate.
          right. exists (fill Var r). split; [apply (fires k []), lookup_In, E | eauto using values_yield, within_more].
        - destruct IHf as [[a [Ha Hfs]] | [g [? ?]]]; [| right; eauto using step_left, yields_app].
          destruct IHx as [[b [Hb Hxs]] | [y [? ?]]]; [| right; eauto using step_right, yields_app].
          destruct (within_incl _ _ (Hgive a b Hfs Hxs)) as [own [H Hown]]. unfold give in H.
          destruct (equal_spec (get a gaps) (Some 1)) as [Hfull |].
          + rewrite <- (has_gap Hclasses Ha) in Hfull.
            destruct (is_redex Hclasses f x (has_tree _ _ Ha) Hfull) as [k [v [vs [r [s [Hrule [-> ->]]]]]]].
            destruct (each_binding_sound (all_of Hreturns (get2_In _ _ _ _ H)) Hrule Ha Hb) as [binding [? ?]].
            right. exists (fill s r). split; [apply (fires _ _ _ _ Hrule) | eauto using values_yield, within_more].
          + destruct (get2 a b rows) as [c |] eqn:E; [| discriminate]. injection H as <-.
            left. exists c. split; [eapply has_app; eauto using get2_In | auto using in_eq]. }
      apply (invariant_diverges rules (fun t => yields t [])).
      - intros t H. destruct (progress _ _ H) as [[? [_ []]] |]; auto.
      - rewrite <- (same_sound _ _ Hsame). eauto using values_yield.
    Qed.
  End Innermost.

  (** ** Outermost *)

  (* Reduction at the head, until the head waits. *)
  Inductive evaluates : term -> term -> Prop :=
  | constant_waits k : arity k <> Some 0 -> evaluates (con k) (con k)
  | definition_unfolds k r s w : In (k, ([], r)) combinators -> evaluates (fill s r) w -> evaluates (con k) w
  | function_waits f g x : evaluates f g -> gap (app g x) <> Some 0 -> evaluates (app f x) (app g x)
  | redex_fires f k v xs r s w : In (k, (v :: xs, r)) combinators ->
      evaluates f (fill s (spine k xs)) -> evaluates (fill s r) w -> evaluates (app f (s v)) w.

  Definition before (t u : term) := forall w, evaluates u w -> evaluates t w.

  (* A standard reduction: first at the head, then in the parts. *)
  Inductive standard : term -> term -> Prop :=
  | standard_con t k : before t (con k) -> standard t (con k)
  | standard_app t f x g y : before t (app f x) -> standard f g -> standard x y -> standard t (app g y).

  Inductive normal : term -> Prop :=
  | normal_con k : arity k <> Some 0 -> normal (con k)
  | normal_app f x : normal f -> normal x -> gap (app f x) <> Some 0 -> normal (app f x).

  Lemma before_left f g x : before f g -> before (app f x) (app g x).
  Proof. intros H w Hw. inversion Hw; subst; eauto using evaluates. Qed.

  Lemma before_standard t u v : standard u v -> before t u -> standard t v.
  Proof. destruct 1; intro; econstructor; unfold before in *; eauto. Qed.

  Lemma standard_refl t : tree t -> standard t t.
  Proof. induction 1; econstructor; unfold before; eauto. Qed.

  Lemma standard_tree t u : standard t u -> tree u.
  Proof. induction 1; constructor; auto. Qed.

  Section Outermost.
    Variable heads : list (class * list class).
    Variable endless : list class.

    Fixpoint classify (binding : list (string * class)) (r : shape) : option class :=
      match r with
      | V x => lookup x binding
      | C k => lookup k constants
      | A f x => match classify binding f, classify binding x with Some a, Some b => get2 a b rows | _, _ => None end
      end.

    Lemma classify_has s binding r : agrees s binding -> forall c, classify binding r = Some c -> has (fill s r) c.
    Proof.
      intro Hagrees. induction r as [x | k | f IHf x IHx]; simpl; intros c H; auto using has_con, lookup_In.
      destruct (classify binding f), (classify binding x); try discriminate. eapply has_app; eauto using get2_In.
    Qed.

    Definition leads_into (set : list class) (binding : list (string * class)) (r : shape) : bool :=
      match classify binding r with Some c => within (get c heads) set | None => false end.

    Definition heads_ok (entry : class * list class) : bool :=
      let (c, set) := entry in
      forallb (fun '(k, (xs, r)) => match xs with [] => if holds k c then leads_into set [] r else true | _ => true end) combinators &&
      (equal (get c gaps) (Some 0) || mem c set) &&
      forallb (fun '(a, b, _) =>
        match get a heads with
        | None => false
        | Some functions => forallb (fun g =>
            if equal (get g gaps) (Some 1) then each_binding g b (leads_into set)
            else within (option_map (fun h => [h]) (get2 g b rows)) set) functions
        end) (parts c).

    (* Each of its terms has a part with no normal form. *)
    Definition blocked (h : class) : bool :=
      forallb (fun entry => negb (Pos.eqb (snd entry) h)) constants &&
      forallb (fun '(a, b, _) => mem a endless || mem b endless) (parts h).

    Definition check_outermost (start : term) : bool :=
      check_classes && same (fill Var (shape_of start)) start &&
      within (option_map (fun c => [c]) (classify [] (shape_of start))) endless && forallb heads_ok heads &&
      forallb (fun c => match get c heads with Some set => forallb blocked set | None => false end) endless.

    Section Checked.
      Hypothesis classes_ok : check_classes = true.

      Lemma spine_waits s k n xs : arity k = Some n -> length xs < n -> evaluates (fill s (spine k xs)) (fill s (spine k xs)).
      Proof.
        intro H. induction xs as [| v xs IH]; simpl; intro Hshort; constructor; try (apply IH; lia).
        - rewrite H. injection. lia.
        - simpl. rewrite (spine_gap _ _ _ _ H). simpl. injection. lia.
      Qed.

      Lemma redex_before k xs r s : In (k, (xs, r)) combinators -> before (fill s (spine k xs)) (fill s r).
      Proof.
        intros H w Hw. destruct xs as [| v xs]; simpl; [eauto using evaluates |].
        eapply redex_fires; eauto. apply (spine_waits _ _ _ _ (proj1 (rule_ok classes_ok H))). simpl. lia.
      Qed.

      Lemma standard_spine s k xs : NoDup xs -> forall t, standard t (fill s (spine k xs)) ->
        exists s', before t (fill s' (spine k xs)) /\ forall x, In x xs -> standard (s' x) (s x).
      Proof.
        induction 1 as [| v xs Hnew _ IH]; simpl; intros t H; inversion H as [| ? f x ? ? Ht Hf Hx]; subst.
        - exists s. tauto.
        - destruct (IH _ Hf) as [s1 [Hbefore Hxs]]. destruct (extend s1 k v xs x Hnew) as [s2 [<- [Hspine Hagree]]].
          exists s2. split; [| intros y [<- | Hy]; [| rewrite Hagree]; auto].
          rewrite Hspine. intros w Hw. apply Ht, (before_left _ _ _ Hbefore), Hw.
      Qed.

      Lemma standard_step u v : step rules u v -> forall t, standard t u -> standard t v.
      Proof.
        induction 1 as [l r s Hrule | f front u v back _ IH]; intros t H.
        - apply in_map_iff in Hrule as [[k [xs right]] [E Hrule]]. injection E as <- <-. rewrite subst_fill in *.
          destruct (rule_ok classes_ok Hrule) as [_ [Hdistinct Hnames]].
          destruct (standard_spine _ _ _ Hdistinct _ H) as [s' [Ht Hxs]].
          apply (before_standard _ (fill s' right)); [| intros w Hw; apply Ht, (redex_before _ _ _ _ Hrule), Hw].
          clear Hrule. induction right; simpl in *; [auto using in_eq | apply standard_refl, tree_con |].
          apply incl_app_inv in Hnames as []. eapply standard_app; [intro; eauto | |]; auto.
        - destruct front as [| ? [| ? [|]]]; inversion H; subst; eapply standard_app; eauto.
      Qed.

      Lemma normal_or_step t : tree t -> normal t \/ exists u, step rules t u.
      Proof.
        induction 1 as [k | f x Hf [Hnormal | [g ?]] _ [| [y ?]]]; eauto using step_left, step_right.
        - destruct (equal_spec (arity k) (Some 0)) as [H |]; auto using normal.
          apply is_definition in H as [r H]. right. exists (fill Var r). exact (fires _ _ _ _ H).
        - destruct (equal_spec (gap (app f x)) (Some 0)) as [Hgap |]; auto using normal. right.
          destruct (is_redex classes_ok f x Hf) as [k [v [xs [r [s [Hrule [-> ->]]]]]]]; [| eexists; exact (fires _ _ _ s Hrule)].
          assert (gap f <> Some 0) by (destruct Hnormal; auto).
          simpl in Hgap. destruct (gap f) as [[| [|]] |]; simpl in Hgap; congruence.
      Qed.

      Hypothesis all_heads_ok : forallb heads_ok heads = true.

      Lemma heads_cover t w : evaluates t w -> forall c set, has t c -> get c heads = Some set -> exists h, has w h /\ In h set.
      Proof.
        assert (onward : forall s binding r set w, agrees s binding -> leads_into set binding r = true ->
          (forall c own, has (fill s r) c -> get c heads = Some own -> exists h, has w h /\ In h own) ->
          exists h, has w h /\ In h set).
        { unfold leads_into. intros s binding r set w' Hagrees H IH. destruct (classify binding r) as [c |] eqn:E; [| discriminate].
          apply within_incl in H as [own [Hown ?]]. destruct (IH c own) as [h [? ?]]; eauto using classify_has. }
        induction 1 as [k Hwaits | k r s w Hrule _ IH | f g x _ IH Hwaits | f k v xs r s w Hrule _ IHf _ IH];
          intros c set Hc Hset; apply get_In, (all_of all_heads_ok) in Hset; simpl in Hset; rewrite !andb_true_iff in Hset;
          destruct Hset as [[Hdefinitions Hself] Hparts].
        - rewrite <- (has_gap classes_ok Hc) in Hself. simpl gap in Hself.
          destruct (equal_spec (arity k) (Some 0)); [tauto |]. apply mem_In in Hself. eauto.
        - apply (all_of Hdefinitions) in Hrule. cbv beta iota in Hrule.
          destruct (bindings_cover s k [] c Hc) as [binding [Hin ?]]. simpl in Hin.
          destruct (holds k c); [destruct Hin as [<- | []] | destruct Hin]. eauto.
        - inversion Hc as [| ? ? a b ? Ha Hb Hrow]; subst. apply parts_In, (all_of Hparts) in Hrow.
          cbv beta iota in Hrow. destruct (get a heads) as [functions |] eqn:E; [| discriminate].
          destruct (IH _ _ Ha E) as [h [Hg Hin]].
          apply (all_of Hrow) in Hin. rewrite <- (has_gap classes_ok Hg) in Hin.
          destruct (equal_spec (gap g) (Some 1)) as [Hfull |]; [simpl in Hwaits; rewrite Hfull in Hwaits; tauto |].
          destruct (get2 h b rows) as [d |] eqn:Hd; [| discriminate]. exists d.
          split; [eapply has_app; eauto using get2_In | apply mem_In, (all_of Hin), in_eq].
        - inversion Hc as [| ? ? a b ? Ha Hb Hrow]; subst. apply parts_In, (all_of Hparts) in Hrow.
          cbv beta iota in Hrow. destruct (get a heads) as [functions |] eqn:E; [| discriminate].
          destruct (IHf _ _ Ha E) as [h [Hg Hin]].
          apply (all_of Hrow) in Hin. rewrite <- (has_gap classes_ok Hg), (full_gap classes_ok s Hrule) in Hin.
          destruct (each_binding_sound Hin Hrule Hg Hb) as [binding [? ?]]. eauto.
      Qed.

      Hypothesis endless_ok :
        forallb (fun c => match get c heads with Some set => forallb blocked set | None => false end) endless = true.

      Definition unblocked (w : term) := forall h, has w h -> blocked h <> true.

      Lemma not_endless {t w c} : evaluates t w -> unblocked w -> has t c -> mem c endless <> true.
      Proof.
        intros Ht Hw Hc H. apply mem_In, (all_of endless_ok) in H. destruct (get c heads) as [set |] eqn:E; [| discriminate].
        destruct (heads_cover _ _ Ht _ _ Hc E) as [h [Hh Hin]]. exact (Hw h Hh (all_of H Hin)).
      Qed.

      Lemma normalising t u : standard t u -> normal u -> exists w, evaluates t w /\ evaluates w w /\ gap w = gap u /\ unblocked w.
      Proof.
        induction 1 as [t k Ht | t f x g y Ht _ IHf _ IHx]; intro H; inversion H as [? Hk | ? ? Hg Hy Hwaits]; subst.
        - exists (con k). repeat split; auto using constant_waits, function_waits. intros h Hh Hblocked. inversion Hh as [? ? Hin |]; subst.
          apply andb_true_iff in Hblocked as [Hblocked _]. apply (all_of Hblocked) in Hin. simpl in Hin.
          rewrite Pos.eqb_refl in Hin. discriminate.
        - destruct (IHf Hg) as [f' [Hf [Hf' [Hgap Hopen]]]], (IHx Hy) as [x' [Hx [_ [_ Hopen']]]].
          assert (same_gap : gap (app f' x) = gap (app g y)) by (simpl; congruence). rewrite <- same_gap in Hwaits.
          exists (app f' x). repeat split; auto using constant_waits, function_waits. intros h Hh Hblocked.
          inversion Hh as [| ? ? a b ? Ha Hb Hrow]; subst. apply andb_true_iff in Hblocked as [_ Hblocked].
          apply parts_In, (all_of Hblocked), orb_true_iff in Hrow as [Hin | Hin];
            [exact (not_endless Hf' Hopen Ha Hin) | exact (not_endless Hx Hopen' Hb Hin)].
      Qed.
    End Checked.

    Theorem outermost_sound start :
      check_outermost start = true -> forall t, reduces rules start t -> exists u, step rules t u.
    Proof.
      unfold check_outermost. rewrite !andb_true_iff. intros [[[[Hclasses Hsame] Hstart] Hheads] Hendless] t Ht.
      destruct (classify [] (shape_of start)) as [c |] eqn:Hc; [| discriminate].
      apply (classify_has Var) in Hc; [| intros ? ? []]. rewrite (same_sound _ _ Hsame) in Hc.
      assert (H : standard start t) by (induction Ht; eauto using standard_refl, has_tree, standard_step).
      destruct (normal_or_step Hclasses t (standard_tree _ _ H)) as [Hnormal |]; auto.
      destruct (normalising Hclasses Hheads Hendless _ _ H Hnormal) as [w [Hw [_ [_ Hopen]]]].
      destruct (not_endless Hclasses Hheads Hendless Hw Hopen Hc). apply (all_of Hstart), in_eq.
    Qed.
  End Outermost.
End Flow.
