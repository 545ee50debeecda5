(* A proof by counting. A tower repeats a context, in which every variable is the hole. *)

Inductive pattern := PVar (x : string) | PFun (f : string) (args : list pattern) | Tower (c : term) (n : nat) (p : pattern).

Lemma pattern_induction (P : pattern -> Prop) :
  (forall x, P (PVar x)) -> (forall f ps, Forall P ps -> P (PFun f ps)) -> (forall c n p, P p -> P (Tower c n p)) -> forall p, P p.
Proof.
  intros Hvar Hfun Htower. fix all 1. intros [x | f ps | c n p]; [apply Hvar | apply Hfun | apply Htower, all].
  induction ps; constructor; [apply all | assumption].
Qed.

Fixpoint times (c : term) (k : nat) (t : term) : term :=
  match k with 0 => t | S k => subst (fun _ => times c k t) c end.

Fixpoint value (count : nat -> nat) (s : string -> term) (p : pattern) : term :=
  match p with
  | PVar x => s x
  | PFun f ps => Fun f (map (value count s) ps)
  | Tower c n p => times c (count n) (value count s p)
  end.

Lemma times_add c j k t : times c (j + k) t = times c j (times c k t).
Proof. induction j as [| j IH]; simpl; [| rewrite IH]; auto. Qed.

Lemma value_ext count count' s s' p : (forall n, count n = count' n) -> (forall x, s x = s' x) -> value count s p = value count' s' p.
Proof.
  intros Hcount Hs. induction p as [| f ps IH |] using pattern_induction; simpl; [auto | | rewrite Hcount; congruence].
  f_equal. induction IH; simpl; congruence.
Qed.

Fixpoint lift (v : string -> pattern) (t : term) : pattern :=
  match t with Var x => v x | Fun f ts => PFun f (map (lift v) ts) end.

Lemma value_lift count s v t : value count s (lift v t) = subst (fun x => value count s (v x)) t.
Proof. induction t as [| f ts IH] using term_induction; simpl; auto. f_equal. induction IH; simpl; congruence. Qed.

Fixpoint alike (p q : pattern) : bool :=
  match p, q with
  | PVar x, PVar y => String.eqb x y
  | PFun f ps, PFun g qs => if String.eqb f g then pairwise alike ps qs else false
  | Tower c n p, Tower d m q => if same c d && Nat.eqb n m then alike p q else false
  | _, _ => false
  end.

Lemma alike_sound p : forall q, alike p q = true -> p = q.
Proof.
  induction p as [x | f ps IH | c n p IH] using pattern_induction; intros [y | g qs | d m q]; simpl; try discriminate.
  - intro H. apply String.eqb_eq in H. congruence.
  - destruct (String.eqb_spec f g) as [<- |]; [| discriminate]. intro H. f_equal. revert qs H.
    induction IH as [| p ps Hp _ IH]; intros [| q qs]; simpl; try discriminate; auto.
    destruct (alike p q) eqn:E; [| discriminate]. intro H. f_equal; auto.
  - destruct (same c d) eqn:E, (Nat.eqb_spec n m); try discriminate. intro H. f_equal; auto using same_sound.
Qed.

(* A guess at what p has in the hole of c. *)
Fixpoint in_hole (c : term) (p : pattern) : option pattern :=
  match c, p with
  | Var _, _ => Some p
  | Fun _ cs, PFun _ ps =>
      (fix first cs ps :=
        match cs, ps with
        | c :: cs, p :: ps => match in_hole c p with None => first cs ps | found => found end
        | _, _ => None
        end) cs ps
  | _, _ => None
  end.

Fixpoint depth (p : pattern) : nat :=
  match p with PVar _ => 1 | PFun _ ps => S (fold_right Nat.max 0 (map depth ps)) | Tower _ _ p => S (depth p) end.

(* Copies of c move out from under its tower, and its towers are sorted. *)
Fixpoint tower (fuel : nat) (c : term) (n : nat) (p : pattern) : pattern :=
  match fuel, p with
  | 0, _ => Tower c n p
  | S fuel, Tower d m q => if same c d && Nat.ltb m n then Tower c m (tower fuel c n q) else Tower c n p
  | S fuel, _ =>
      match in_hole c p with
      | Some q => if alike (lift (fun _ => q) c) p then let r := tower fuel c n q in lift (fun _ => r) c else Tower c n p
      | None => Tower c n p
      end
  end.

Lemma value_tower count s c n fuel : forall p, value count s (tower fuel c n p) = times c (count n) (value count s p).
Proof.
  induction fuel as [| fuel IH]; [reflexivity |]. intro p.
  assert (peeling : forall q, alike (lift (fun _ => q) c) p = true ->
    value count s (lift (fun _ => tower fuel c n q) c) = times c (count n) (value count s p)).
  { intros q H. rewrite <- (alike_sound _ _ H), !value_lift, IH.
    change (times c 1 (times c (count n) (value count s q)) = times c (count n) (times c 1 (value count s q))).
    rewrite <- !times_add, Nat.add_comm. auto. }
  destruct p as [| | d m q]; cbn [tower].
  1, 2: destruct (in_hole _ _) as [q |]; [destruct (alike _ _) eqn:E |]; auto.
  destruct (same c d) eqn:E, (Nat.ltb m n); auto. apply same_sound in E as <-. simpl.
  rewrite IH, <- !times_add, Nat.add_comm. auto.
Qed.

Fixpoint tidy (p : pattern) : pattern :=
  match p with
  | PVar _ => p
  | PFun f ps => PFun f (map tidy ps)
  | Tower c n p => let q := tidy p in tower (depth q) c n q
  end.

Definition equal (p q : pattern) : bool := alike (tidy p) (tidy q).

Lemma equal_sound count s {p q} : equal p q = true -> value count s p = value count s q.
Proof.
  assert (H : forall p, value count s (tidy p) = value count s p).
  { clear. induction p as [| f ps IH |] using pattern_induction; simpl; [auto | | rewrite value_tower; congruence].
    f_equal. induction IH; simpl; congruence. }
  intro E. rewrite <- (H p), <- (H q), (alike_sound _ _ E). auto.
Qed.

(* A count is a number and some counters. What is not listed stays as it is. *)
Definition counts := list (nat * (nat * list nat)).
Definition placement := (pattern * list (string * pattern) * counts)%type.

Definition count_of (cs : counts) (n : nat) : nat * list nat :=
  match find (fun entry => Nat.eqb (fst entry) n) cs with Some (_, sum) => sum | None => (0, [n]) end.
Definition value_of (vs : list (string * pattern)) (x : string) : pattern :=
  match lookup x vs with Some p => p | None => PVar x end.
Definition total (count : nat -> nat) (sum : nat * list nat) : nat := fst sum + fold_right (fun n k => count n + k) 0 (snd sum).

Fixpoint instance_of vs cs (p : pattern) : pattern :=
  match p with
  | PVar x => value_of vs x
  | PFun f ps => PFun f (map (instance_of vs cs) ps)
  | Tower c n p =>
      Nat.iter (fst (count_of cs n)) (fun q => lift (fun _ => q) c) (fold_right (Tower c) (instance_of vs cs p) (snd (count_of cs n)))
  end.

Lemma value_instance count s vs cs p :
  value count s (instance_of vs cs p) = value (fun n => total count (count_of cs n)) (fun x => value count s (value_of vs x)) p.
Proof.
  induction p as [| f ps IH | c n p IH] using pattern_induction; simpl; [auto | f_equal; induction IH; simpl; congruence |].
  rewrite <- IH. clear IH. destruct (count_of cs n) as [k ns]. unfold total. simpl. induction k as [| k IHk]; simpl.
  - induction ns; simpl; [| rewrite times_add]; congruence.
  - rewrite value_lift, IHk. auto.
Qed.

Definition placed (place : placement) (p : pattern) : pattern :=
  let '(around, vs, cs) := place in instance_of [(EmptyString, instance_of vs cs p)] [] around.

Definition with_hole (s : string -> term) (t : term) (x : string) : term := if String.eqb x EmptyString then t else s x.

Lemma value_placed count s around vs cs p :
  value count s (placed (around, vs, cs) p) = value count (with_hole s (value count s (instance_of vs cs p))) around.
Proof.
  unfold placed. rewrite value_instance. apply value_ext; [intro; apply Nat.add_0_r |].
  intro x. unfold value_of, with_hole. simpl. destruct (String.eqb x _); auto.
Qed.

Fixpoint shows_hole (p : pattern) : bool :=
  match p with PVar x => String.eqb x EmptyString | PFun _ ps => existsb shows_hole ps | Tower _ _ _ => false end.

Lemma hole_contains count s t p : shows_hole p = true -> contains t (value count (with_hole s t) p).
Proof.
  induction p as [x | f ps IH |] using pattern_induction; simpl; [| | discriminate]; intro H.
  - unfold with_hole. rewrite H. constructor.
  - apply existsb_exists in H as [p [Hin H]]. rewrite Forall_forall in IH. specialize (IH _ Hin H).
    apply in_split in Hin as [front [back ->]]. rewrite map_app. constructor. auto.
Qed.

Inductive reason := ByRule (index : nat) | ByLemma (index : nat).

(* Its sides, whether it is by induction on counter 0, and its steps. *)
Definition lemma := (pattern * pattern * bool * list (reason * placement))%type.

Section Counting.
  Variable rules : list (term * term).

  Lemma leads_args {A} f (strict : A -> bool) (old new : A -> term) items :
    Forall (fun a => leads rules (strict a) (old a) (new a)) items ->
    forall front, leads rules (existsb strict items) (Fun f (front ++ map old items)) (Fun f (front ++ map new items)).
  Proof.
    induction 1 as [| a items H _ IH]; simpl; intro front; [constructor |]. eapply leads_trans.
    - apply (leads_map rules (fun t => Fun f (front ++ t :: map old items))); eauto using in_argument.
    - specialize (IH (front ++ [new a])). rewrite <- !app_assoc in IH. exact IH.
  Qed.

  Lemma leads_plug t u c : leads rules false t u -> leads rules false (subst (fun _ => t) c) (subst (fun _ => u) c).
  Proof.
    intro H. induction c as [| f cs IH] using term_induction; simpl; auto.
    eapply leads_weaken; [exact (leads_args f (fun _ => false) _ _ _ IH []) | discriminate].
  Qed.

  Lemma leads_around count s b t u p :
    leads rules b t u -> leads rules (b && shows_hole p) (value count (with_hole s t) p) (value count (with_hole s u) p).
  Proof.
    intro H. induction p as [x | f ps IH | c n p IH] using pattern_induction; simpl.
    - unfold with_hole. destruct (String.eqb x _); [rewrite andb_true_r | rewrite andb_false_r]; auto using stay.
    - eapply leads_weaken; [exact (leads_args f _ _ _ _ IH []) |]. destruct b; [auto | discriminate].
    - rewrite andb_false_r. induction (count n); simpl; auto using leads_plug. eapply leads_weaken; [eauto | discriminate].
  Qed.

  (* Its sides, whether it takes a step, and whether it is known only for the present value of counter 0. *)
  Definition fact := (pattern * pattern * bool * bool)%type.

  Definition holds (k : nat) (known : fact) : Prop :=
    let '(l, r, strict, is_hypothesis) := known in
    forall count s, (is_hypothesis = true -> count 0 = k) -> leads rules strict (value count s l) (value count s r).

  Definition fact_of (known : list fact) (why : reason) : option fact :=
    match why with
    | ByRule index => option_map (fun rule => (lift PVar (fst rule), lift PVar (snd rule), true, false)) (nth_error rules index)
    | ByLemma index => nth_error known index
    end.

  Lemma fact_of_holds k known why found : Forall (holds k) known -> fact_of known why = Some found -> holds k found.
  Proof.
    destruct why as [index | index]; simpl; intros Hknown H; [| rewrite Forall_forall in Hknown; eauto using nth_error_In].
    destruct (nth_error rules index) as [[l r] |] eqn:E; [| discriminate]. injection H as <-. intros count s _.
    rewrite !value_lift. eapply go; [| apply stay]. constructor. eauto using nth_error_In.
  Qed.

  Definition keeps_counter (cs : counts) : bool := match count_of cs 0 with (0, [0]) => true | _ => false end.

  (* Whether the steps are sure to take one, if they lead from p to the goal. *)
  Fixpoint follow (known : list fact) (steps : list (reason * placement)) (p goal : pattern) : option bool :=
    match steps with
    | [] => if equal p goal then Some false else None
    | (why, place) :: rest =>
        match fact_of known why with
        | None => None
        | Some (l, r, strict, is_hypothesis) =>
            if equal (placed place l) p && implb is_hypothesis (keeps_counter (snd place))
            then option_map (orb (strict && shows_hole (fst (fst place)))) (follow known rest (placed place r) goal)
            else None
        end
    end.

  Lemma follow_sound count s known goal : Forall (holds (count 0)) known ->
    forall steps p b, follow known steps p goal = Some b -> leads rules b (value count s p) (value count s goal).
  Proof.
    intro Hknown. induction steps as [| [why [[around vs] cs]] rest IH]; cbn [follow fst snd]; intros p b H.
    - destruct (equal p goal) eqn:E; [| discriminate]. injection H as <-. rewrite (equal_sound _ _ E). constructor.
    - destruct (fact_of known why) as [[[[l r] strict] is_hypothesis] |] eqn:Hfact; [| discriminate].
      apply (fact_of_holds _ _ _ _ Hknown) in Hfact. destruct (equal _ p) eqn:E; [| discriminate].
      destruct (implb _ _) eqn:Hkeeps; [| discriminate]. destruct (follow _ rest _ _) eqn:Hrest; [| discriminate].
      injection H as <-. eapply leads_trans; [| eauto]. rewrite <- (equal_sound _ _ E), !value_placed.
      apply leads_around. rewrite !value_instance. apply Hfact. intros ->. unfold keeps_counter in Hkeeps.
      destruct (count_of cs 0) as [[|] [| [|] [|]]]; try discriminate. apply Nat.add_0_r.
  Qed.

  Definition at_zero := instance_of [] [(0, (0, []))].
  Definition at_successor := instance_of [] [(0, (1, [0]))].

  Definition prove (known : list fact) (claim : lemma) : option fact :=
    let '(l, r, is_inductive, steps) := claim in
    if is_inductive then
      if equal (at_zero l) (at_zero r)
      then option_map (fun _ => (l, r, false, false)) (follow (known ++ [(l, r, false, true)]) steps (at_successor l) (at_successor r))
      else None
    else option_map (fun strict => (l, r, strict, false)) (follow known steps l r).

  Definition always (known : fact) := forall k, holds k known.

  Lemma prove_sound known claim found : Forall always known -> prove known claim = Some found -> always found.
  Proof.
    intro Hknown. assert (Hany : forall k, Forall (holds k) known) by (intro k; revert Hknown; apply Forall_impl; auto).
    destruct claim as [[[l r] [|]] steps]; unfold prove.
    - destruct (equal _ _) eqn:Hzero; [| discriminate]. destruct (follow _ _ _ _) eqn:Hsteps; [| discriminate].
      intro H. injection H as <-. enough (H : forall k, holds k (l, r, false, true)) by (intros k count s _; eapply H; auto).
      induction k as [| k IH]; intros count s Hcount; specialize (Hcount eq_refl).
      + assert (E : forall p, value count s p = value count s (at_zero p)).
        { intro p. unfold at_zero. rewrite value_instance. apply value_ext; auto. intros [|]; unfold total; simpl; auto. }
        rewrite (E l), (E r), (equal_sound _ _ Hzero). constructor.
      + set (fewer := fun n => match n with 0 => k | _ => count n end).
        assert (E : forall p, value count s p = value fewer s (at_successor p)).
        { intro p. unfold at_successor. rewrite value_instance. apply value_ext; auto.
          intros [|]; unfold total; simpl; rewrite Nat.add_0_r; auto. }
        rewrite (E l), (E r). eapply leads_weaken; [| discriminate]. eapply follow_sound; [| eauto]. apply Forall_app. auto.
    - destruct (follow _ _ _ _) eqn:Hsteps; [| discriminate]. intro H. injection H as <-. intros k count s _. eauto using follow_sound.
  Qed.

  Fixpoint conclude (known : list fact) (claims : list lemma) : option fact :=
    match claims with
    | [] => None
    | claim :: rest =>
        match prove known claim, rest with
        | Some found, _ :: _ => conclude (known ++ [found]) rest
        | found, _ => found
        end
    end.

  Lemma conclude_sound last claims : forall known, Forall always known -> conclude known claims = Some last -> always last.
  Proof.
    induction claims as [| claim rest IH]; simpl; intros known Hknown H; [discriminate |].
    destruct (prove known claim) as [found |] eqn:E; [| discriminate]. apply (prove_sound _ _ _ Hknown) in E.
    destruct rest; [injection H as <-; auto |]. eapply IH; [| eauto]. apply Forall_app. auto.
  Qed.

  Theorem counting_sound claims (instance : placement) start :
    match conclude [] claims with
    | Some (l, r, true, false) => shows_hole (fst (fst instance)) && equal (placed instance l) r && same (value (fun _ => 0) Var l) start
    | _ => false
    end = true -> diverges rules start.
  Proof.
    destruct (conclude [] claims) as [[[[l r] [|]] [|]] |] eqn:H; try discriminate. apply conclude_sound in H; auto.
    destruct instance as [[around vs] cs]. rewrite !andb_true_iff. intros [[Hhole E] Hstart]. apply same_sound in Hstart.
    apply (family_diverges rules (fun t => exists count s, value count s l = t)); eauto.
    intros t [count [s <-]]. exists (value count s r), (value count s (instance_of vs cs l)). repeat split.
    - apply (H 0). discriminate.
    - rewrite <- (equal_sound _ _ E), value_placed. apply hole_contains, Hhole.
    - rewrite value_instance. eauto.
  Qed.
End Counting.
