(* Weights by class, in any ordered semiring. Linear and subterm rounds are such weights too. *)

From Coq Require Import ZArith Ring.

Record arithmetic := {
  number : Type;
  zero : number;
  one : number;
  plus : number -> number -> number;
  times : number -> number -> number;
  at_most : number -> number -> bool;
  (* Every number is lower than notch * itself + one. *)
  notch : number;
  height : number -> nat;
  laws : semi_ring_theory zero one plus times eq;
  order_total x y : at_most x y = false -> at_most y x = true;
  order_trans x y z : at_most x y = true -> at_most y z = true -> at_most x z = true;
  zero_least x : at_most zero x = true;
  plus_rises x y z : at_most x y = true -> at_most (plus x z) (plus y z) = true;
  times_rises x y z : at_most x y = true -> at_most (times x z) (times y z) = true;
  height_rises x y : at_most x y = true -> height x <= height y;
  notch_rises x : height x < height (plus (times notch x) one)
}.

Definition sums : arithmetic.
Proof.
  refine {| zero := 0%N; one := 1%N; plus := N.add; times := N.mul; at_most := N.leb; notch := 1%N; height := N.to_nat |};
    [constructor | ..]; intros; rewrite ?N.leb_le, ?N.leb_gt in *; nia.
Defined.

(* None is minus infinity. *)
Definition maxima : arithmetic.
Proof.
  refine {|
    zero := None; one := Some 0%Z; notch := Some 1%Z;
    plus x y := match x, y with Some x, Some y => Some (Z.max x y) | None, z | z, None => z end;
    times x y := match x, y with Some x, Some y => Some (x + y)%Z | _, _ => None end;
    at_most x y := match x, y with Some x, Some y => Z.leb x y | None, _ => true | _, None => false end;
    height x := match x with Some x => Z.to_nat (x + 1) | None => 0 end
  |}; [constructor | ..]; intros; repeat match goal with x : option Z |- _ => destruct x end;
    try easy; rewrite ?Z.leb_le, ?Z.leb_gt in *; try f_equal; lia.
Defined.

Inductive side := F | G.

Fixpoint by_class {X} (default : X) (entries : list (shape * X)) (k : shape) : X :=
  match entries with [] => default | (own, x) :: rest => if equal own k then x else by_class default rest k end.

Section Weights.
  Variable N : arithmetic.
  Notation T := (number N).
  Notation "x + y" := (plus N x y).
  Notation "x * y" := (times N x y).
  Notation "x <= y" := (at_most N x y = true).
  Add Ring numbers : (laws N).

  (* A constant, and weights for entries of the function (F) and of the argument (G). None is no bound. *)
  Definition entry : Type := T * list (side * nat * T).
  Definition operator := list (option entry).

  (* Each is by class: the measure by that of the normal form, the others by that of the function. *)
  Record weights := {
    dimension : nat;
    build : shape -> operator;
    results : shape -> list (shape * operator);
    rank : shape -> entry
  }.

  Variables (w : weights) (defs : table) (spare : string) (cases : list (shape * list (list nat) * shape)).

  Definition weigh (e : entry) (f a : nat -> T) : T :=
    fold_right (fun '(s, i, k) rest => k * (if s : side then f else a) i + rest) (fst e) (snd e).

  Definition apply_operator (op : operator) (f a : nat -> T) (i : nat) : T :=
    match nth i op None with Some e => weigh e f a | None => zero N end.

  Fixpoint measure (v : shape) : nat -> T :=
    match v with
    | A f a => apply_operator (build w (class v)) (measure f) (measure a)
    | _ => apply_operator (build w v) (fun _ => zero N) (fun _ => zero N)
    end.

  Definition rank_of (redex : shape) : T :=
    match redex with A f a => weigh (rank w (class f)) (measure f) (measure a) | _ => zero N end.

  (* A form is a list of coefficients: for the constant, and for each entry of each variable's measure. *)
  Definition vector := list (option (list T)).

  Fixpoint zip (op : T -> T -> T) (f g : list T) : list T :=
    match f, g with x :: f, y :: g => op x y :: zip op f g | [], h | h, [] => h end.

  Fixpoint below (f g : list T) : bool :=
    match f with [] => true | x :: f => at_most N x (hd (zero N) g) && below f (tl g) end.

  Definition larger (x y : T) : T := if at_most N x y then y else x.

  Definition form_of (e : entry) (f a : vector) : option (list T) :=
    fold_right (fun '(s, i, k) rest =>
      match nth i (if s : side then f else a) None, rest with
      | Some g, Some rest => Some (zip (plus N) (map (times N k) g) rest)
      | _, _ => None
      end) (Some [fst e]) (snd e).

  Definition operate (op : operator) (f a : vector) : vector :=
    map (fun e => match e with Some e => form_of e f a | None => None end) op.

  Fixpoint join (f g : vector) : vector :=
    match f, g with
    | x :: f, y :: g => match x, y with Some x, Some y => Some (zip larger x y) | _, _ => None end :: join f g
    | _, _ => []
    end.

  Fixpoint exact (p : shape) : vector :=
    match p with
    | V x => map (fun i => Some (repeat (zero N) (S (i + x * dimension w))%nat ++ [one N])) (seq 0 (dimension w))
    | C _ => operate (build w p) [] []
    | A f a => operate (build w (class p)) (exact f) (exact a)
    end.

  Fixpoint insert (new : shape * vector) (entries : list (shape * vector)) : list (shape * vector) :=
    match entries with
    | [] => [new]
    | (k, b) :: rest => if equal k (fst new) then (k, join (snd new) b) :: rest else (k, b) :: insert new rest
    end.

  Definition overall (entries : list (shape * vector)) : vector :=
    fold_right (fun e => join (snd e)) (repeat (Some []) (dimension w)) entries.

  Definition outcomes (k : shape) : list (shape * operator) :=
    if lacks defs 1 k then results w k else [(A k (V 0), build w (A k (V 0)))].

  Fixpoint bounds (t : shape) : list (shape * vector) :=
    match t with
    | V _ => let b := exact t in map (fun k => (k, b)) (classes defs)
    | C _ => [(t, exact t)]
    | A f a => let a := overall (bounds a) in
        fold_right insert [] (flat_map (fun '(k, f) => map (fun '(j, op) => (j, operate op f a)) (outcomes k)) (bounds f))
    end.

  Definition form_below (small large : option (list T)) : bool :=
    match small, large with Some small, Some large => below small large | _, _ => false end.

  Definition keeps_promise (case : shape * shape) : bool :=
    match case with
    | (A f a, r) => let (ef, ea) := (exact f, exact a) in
        forallb (fun '(k, b) => existsb (fun '(j, op) => if equal j k then
          forallb (fun i => match nth i op None with Some e => form_below (nth i b None) (form_of e ef ea) | None => true end)
            (seq 0 (length op)) else false) (results w (class f))) (bounds r)
    | _ => false
    end.

  Definition raise (strictly : bool) (f : list T) : list T :=
    if strictly then zip (plus N) (map (times N (notch N)) f) [one N] else f.

  Definition falls (strictly : bool) (c : call) : bool :=
    match c with
    | (A f a, (t, u)) =>
        let (before, u) := (form_of (rank w (class f)) (exact f) (exact a), overall (bounds u)) in
        forallb (fun '(k, t) => if lacks defs 1 k
          then form_below (option_map (raise strictly) (form_of (rank w k) t u)) before else true) (bounds t)
    | _ => false
    end.

  Fixpoint dot (f : list T) (e : nat -> T) : T :=
    match f with [] => zero N | x :: f => x * e 0 + dot f (fun i => e (S i)) end.

  Definition point (s : nat -> shape) (n : nat) : T :=
    match n with 0 => one N | S n => measure (s (n / dimension w)) (n mod dimension w) end.

  (* A bound from above, or from below. *)
  Definition towards (up : bool) (x y : T) : Prop := if up then x <= y else y <= x.

  Definition sits (up : bool) (s : nat -> shape) (m : nat -> T) (b : vector) : Prop :=
    forall i f, nth i b None = Some f -> towards up (m i) (dot f (point s)).

  Lemma order_refl x : x <= x.
  Proof. destruct (at_most N x x) eqn:E; [| rewrite order_total in E]; easy. Qed.

  Lemma plus_both x y x' y' : x <= x' -> y <= y' -> x + y <= x' + y'.
  Proof.
    intros. eapply order_trans; [apply plus_rises; eauto |]. rewrite !(SRadd_comm (laws N) x'). apply plus_rises. auto.
  Qed.

  Lemma times_right k x y : x <= y -> k * x <= k * y.
  Proof. rewrite !(SRmul_comm (laws N) k). apply times_rises. Qed.

  Hint Resolve order_refl plus_both times_right times_rises zero_least : core.

  Lemma dot_plus f : forall g e, dot (zip (plus N) f g) e = dot f e + dot g e.
  Proof. induction f; intros [] e; simpl; rewrite ?IHf; ring. Qed.

  Lemma dot_times k f : forall e, dot (map (times N k) f) e = k * dot f e.
  Proof. induction f; intro e; simpl; rewrite ?IHf; ring. Qed.

  Lemma dot_unit n : forall e, dot (repeat (zero N) n ++ [one N]) e = e n.
  Proof. induction n; intro e; simpl; rewrite ?IHn; ring. Qed.

  Lemma dot_below f : forall g e, below f g = true -> dot f e <= dot g e.
  Proof.
    induction f; simpl; intros g e H; auto. split_up.
    replace (dot g e) with (hd (zero N) g * e 0 + dot (tl g) (fun i => e (S i))) by (destruct g; simpl; ring). auto.
  Qed.

  Lemma dot_larger f : forall g e, dot f e <= dot (zip larger f g) e /\ dot g e <= dot (zip larger f g) e.
  Proof.
    induction f as [| x f IH]; intros [| y g] e; simpl; auto. edestruct IH. unfold larger at 1 3.
    destruct (at_most N x y) eqn:E; [| apply order_total in E]; split; apply plus_both; eauto.
  Qed.

  Lemma form_sound up s f a bf ba e : sits up s f bf -> sits up s a ba ->
    forall g, form_of e bf ba = Some g -> towards up (weigh e f a) (dot g (point s)).
  Proof.
    intros Hf Ha. destruct e as [c parts]. unfold form_of, weigh. simpl.
    induction parts as [| [[which i] k] parts IH]; simpl; intros g H.
    - inversion H. replace (dot _ _) with c by (simpl; ring). destruct up; simpl; auto.
    - destruct (nth i _ None) eqn:E; [| discriminate]. destruct (fold_right _ (Some _) parts); inversion H.
      rewrite dot_plus, dot_times. specialize (IH _ eq_refl).
      destruct which; [apply Hf in E | apply Ha in E]; destruct up; simpl in *; auto.
  Qed.

  Lemma operate_entry op f a : forall i g, nth i (operate op f a) None = Some g ->
    exists e, nth i op None = Some e /\ form_of e f a = Some g.
  Proof. induction op as [| [e |] op IH]; intros [| i]; simpl; eauto; discriminate. Qed.

  Lemma operate_sound up s f a bf ba op :
    sits up s f bf -> sits up s a ba -> sits up s (apply_operator op f a) (operate op bf ba).
  Proof.
    intros ? ? i g H'. apply operate_entry in H' as [e [E ?]]. unfold apply_operator. rewrite E. eauto using form_sound.
  Qed.

  Lemma exact_sound up s p : pattern defs p = true -> sits up s (measure (inst s p)) (exact p).
  Proof.
    induction p as [x | c | f IHf a IHa]; intro P.
    - intros i g E. assert (In (Some g) (exact (V x)) /\ i < dimension w) as [_ ?].
      { destruct (le_lt_dec (dimension w) i); [rewrite nth_overflow in E | rewrite <- E; split; [apply nth_In |]];
          cbn [exact]; rewrite ?map_length, ?seq_length; easy. }
      cbn [exact] in E. erewrite nth_indep, map_nth, (seq_nth _ 0) in E by (rewrite ?map_length, ?seq_length; auto).
      apply (f_equal (fun o => match o with Some f => f | None => g end)) in E. rewrite <- E, dot_unit.
      cbn [point inst Nat.add]. rewrite Nat.div_add, Nat.div_small by lia.
      rewrite <- (Nat.mod_unique _ _ x i) by lia. destruct up; simpl; auto.
    - apply operate_sound; intros []; easy.
    - cbn [pattern] in P. apply andb_prop in P as [P W]. split_up. apply waits_spec in W as [n W].
      apply missing_has_head in W. cbn [inst measure exact class]. rewrite class_inst by auto. auto using operate_sound.
  Qed.

  Lemma join_entry f : forall g i h, nth i (join f g) None = Some h ->
    exists x y, nth i f None = Some x /\ nth i g None = Some y /\ h = zip larger x y.
  Proof. induction f as [| [x |] f IH]; intros [| [y |] g] [| i]; simpl; auto; try discriminate. inversion 1. eauto. Qed.

  Lemma join_sound s m f g : sits true s m f \/ sits true s m g -> sits true s m (join f g).
  Proof.
    intros H i h E. apply join_entry in E as [x [y [? [? ->]]]]. destruct (dot_larger x y (point s)).
    destruct H as [H | H]; (eapply order_trans; [apply H |]); eauto.
  Qed.

  Definition covers (s : nat -> shape) (v : shape) : list (shape * vector) -> Prop :=
    Exists (fun e => fst e = class v /\ sits true s (measure v) (snd e)).

  Lemma insert_sound s v new entries : covers s v (new :: entries) -> covers s v (insert new entries).
  Proof.
    unfold covers. induction entries as [| [k b] rest IH]; simpl; auto. destruct (equal k (fst new)) eqn:E.
    - apply equal_sound in E. subst. rewrite !Exists_cons. simpl. intuition auto using join_sound.
    - rewrite !Exists_cons in *. tauto.
  Qed.

  Lemma overall_sound s v entries : covers s v entries -> sits true s (measure v) (overall entries).
  Proof. induction 1; apply join_sound; tauto. Qed.

  Lemma applied_covered s t u f a v op : covers s f (bounds t) -> covers s a (bounds u) ->
    In (class v, op) (outcomes (class f)) ->
    (forall i e, nth i op None = Some e -> measure v i <= weigh e (measure f) (measure a)) -> covers s v (bounds (A t u)).
  Proof.
    intros Hf Ha ? promise. apply Exists_exists in Hf as [[k b] [? [E ?]]]. apply overall_sound in Ha. simpl in *. subst k.
    set (all := flat_map _ _). enough (covers s v all) as found.
    { induction found; apply insert_sound; [left | right]; auto. }
    apply Exists_exists. exists (class v, operate op b (overall (bounds u))). repeat split.
    - apply in_flat_map. eexists. split; eauto. apply in_map_iff. exists (class v, op). auto.
    - intros i g E. apply operate_entry in E as [e [? ?]]. eapply order_trans; [| eapply (form_sound true)]; eauto.
  Qed.

  Lemma below_left s f a e small : pattern defs f = true -> pattern defs a = true ->
    form_below (Some small) (form_of e (exact f) (exact a)) = true ->
    dot small (point s) <= weigh e (measure (inst s f)) (measure (inst s a)).
  Proof.
    intros ? ? H'. destruct (form_of _ _ _) eqn:E; [| discriminate].
    eapply order_trans; [apply dot_below, H' |]. eapply (form_sound false), E; auto using exact_sound.
  Qed.

  Hypothesis checked : cases_fit defs spare cases = true.
  Hypothesis promises : forallb keeps_promise (sides cases) = true.

  Lemma bounds_sound s t v : runs defs cases s t v -> values defs s -> covers s v (bounds t).
  Proof.
    induction 1 as [s x | s c | s t u f a ? ? ? ? W | s t u f a l r s' v ? ? ? ? listed ? E ? IH]; intro Hs.
    - apply Exists_exists. exists (class (s x), exact (V x)).
      split; [apply in_map_iff; eauto using class_listed | split; [auto | apply (exact_sound true s (V x)); auto]].
    - left. split; [auto | apply (exact_sound true s (C c)); auto].
    - apply (applied_covered s t u f a _ (build w (class (A f a)))); auto.
      + apply waits_spec in W as [n W]. apply missing_function in W. unfold outcomes, lacks. rewrite missing_class, W.
        left. auto.
      + intros i e E. cbn [measure]. unfold apply_operator. rewrite E. auto.
    - destruct (sides_facts _ _ _ checked _ _ listed) as [p [q [-> [M [? [? ?]]]]]]. inversion E. subst.
      rewrite forallb_forall in promises. apply promises in listed. simpl in listed. rewrite forallb_forall in listed.
      apply Exists_exists in IH as [[k b] [Hb [Ek Hv]]]; auto. simpl in Ek, Hv. subst k.
      apply listed, existsb_exists in Hb as [[j op] [? Hop]]. destruct (equal j _) eqn:Ej; [| discriminate].
      apply equal_sound in Ej. subst. apply (applied_covered s t u (inst s' p) (inst s' q) _ op); auto.
      + unfold outcomes, lacks. rewrite class_inst, missing_class, M; auto.
      + intros i e Ee. rewrite forallb_forall in Hop. specialize (Hop i). rewrite Ee, in_seq in Hop.
        destruct (le_lt_dec (length op) i); [rewrite nth_overflow in Ee; easy |].
        destruct (nth i b None) eqn:Eb; [| discriminate Hop; lia].
        eapply order_trans; [apply Hv, Eb | apply below_left, Hop; auto; lia].
  Qed.

  Lemma falls_sound strictly c next redex : In c (calls cases) -> falls strictly c = true ->
    makes defs cases c next redex -> (Nat.b2n strictly + height N (rank_of next) <= height N (rank_of redex))%nat.
  Proof.
    intros listed H made. destruct made as [s l t u f a Hs Hf Ha M].
    apply in_flat_map in listed as [[l' r] [listed own]]. apply in_map_iff in own as [? [own _]]. inversion own. subst.
    destruct (sides_facts _ _ _ checked _ _ listed) as [p [q [-> [_ [? [? ?]]]]]].
    apply bounds_sound, overall_sound in Ha; auto. apply bounds_sound, Exists_exists in Hf as [[k b] [Hb [E Hf]]]; auto.
    simpl in E, Hf, H. subst k. rewrite forallb_forall in H. apply H in Hb. unfold lacks in Hb.
    rewrite missing_class, M in Hb. destruct (form_of (rank w (class f)) _ _) as [g |] eqn:E; [| discriminate].
    apply (form_sound true s _ _ _ _ _ Hf Ha), height_rises in E.
    apply (below_left s), height_rises in Hb; auto. simpl rank_of. rewrite class_inst by auto.
    destruct strictly; unfold raise in Hb; [| simpl; lia].
    rewrite dot_plus, dot_times in Hb. replace (dot [one N] _) with (one N) in Hb by (simpl; ring).
    pose proof (notch_rises N (dot g (point s))). simpl. lia.
  Qed.

  Theorem weights_sound some : incl some (calls cases) -> forallb (falls false) some = true ->
    no_chain defs cases (filter (fun c => negb (falls true c)) some) -> no_chain defs cases some.
  Proof.
    intros listed weak rest redex. rewrite forallb_forall in weak.
    generalize (le_n (S (height N (rank_of redex)))). generalize (S (height N (rank_of redex))) at 2.
    intro n. revert redex. induction n as [| n IHn]; intro redex; [lia |].
    induction (rest redex) as [redex _ IH]. intro low. constructor. intros next [c [? made]].
    destruct (falls true c) eqn:E.
    - apply IHn. apply (falls_sound true) in made; auto. simpl in made. lia.
    - apply IH; [exists c; rewrite filter_In, E; auto |]. apply (falls_sound false) in made; auto. simpl in made. lia.
  Qed.
End Weights.
