(* A tree automaton over any signature. States are numbers, and sets of states are lists. *)

Fixpoint mem (q : nat) (set : list nat) : bool :=
  match set with [] => false | p :: rest => if Nat.eqb p q then true else mem q rest end.

Lemma mem_In q set : mem q set = true <-> In q set.
Proof.
  induction set as [| p rest IH]; simpl; [| destruct (Nat.eqb_spec p q)]; intuition discriminate.
Qed.

(* The transitions of one symbol, as a trie over the states of its arguments. *)
Inductive table := Empty | Target (q : nat) (rest : table) | Argument (a : nat) (below rest : table).

Fixpoint insert (args targets : list nat) : table -> table :=
  match args with
  | [] => fun t => fold_right Target t targets
  | a :: more =>
      fix seek t :=
        match t with
        | Argument b below rest =>
            if Nat.eqb a b then Argument b (insert more targets below) rest else Argument b below (seek rest)
        | _ => Argument a (insert more targets Empty) t
        end
  end.

Definition build := fold_right (fun row => insert (fst row) (snd row)) Empty.

Fixpoint rows (t : table) : list (list nat * nat) :=
  match t with
  | Empty => []
  | Target q rest => ([], q) :: rows rest
  | Argument a below rest => map (fun row => (a :: fst row, snd row)) (rows below) ++ rows rest
  end.

(* Adds to found the targets of the rows whose arguments lie in the given sets. *)
Fixpoint post (t : table) (sets : list (list nat)) (found : list nat) : list nat :=
  match t, sets with
  | Empty, _ => found
  | Target q rest, [] => post rest sets (if mem q found then found else q :: found)
  | Argument a below rest, set :: more => post rest sets (if mem a set then post below more found else found)
  | Target _ rest, _ | Argument _ _ rest, _ => post rest sets found
  end.

Lemma post_keeps t q : forall sets found, In q found -> In q (post t sets found).
Proof.
  induction t; intros [| set more] found H; simpl; auto; destruct (mem _ _); auto using in_cons.
Qed.

Lemma post_complete t q : forall qs sets found,
  In (qs, q) (rows t) -> Forall2 (@In nat) qs sets -> In q (post t sets found).
Proof.
  induction t as [| p rest IH | a below IHb rest IH]; simpl; intros qs sets found H Hsets; [tauto | |].
  - destruct H as [H | H]; [| destruct sets; eauto]. injection H as <- ->. inversion Hsets.
    apply post_keeps. destruct (mem q found) eqn:E; [apply mem_In |]; simpl; auto.
  - apply in_app_or in H as [H | H]; [| destruct sets; eauto].
    apply in_map_iff in H as [[qs' p] [E H]]. injection E as <- <-.
    inversion Hsets as [| ? ? ? ? Ha]; subst. apply mem_In in Ha. rewrite Ha. apply post_keeps. eauto.
Qed.

Lemma post_sound t q : forall sets found, In q (post t sets found) ->
  In q found \/ exists qs, In (qs, q) (rows t) /\ Forall2 (@In nat) qs sets.
Proof.
  induction t as [| p rest IH | a below IHb rest IH]; intros [| set more] found H; simpl in *; auto;
    apply IH in H as [H | [qs [? ?]]]; eauto 6 using in_or_app.
  - destruct (mem p found); [| destruct H as [-> |]]; eauto.
  - destruct (mem a set) eqn:E; auto. apply mem_In in E. apply IHb in H as [| [qs [H ?]]]; auto.
    right. exists (a :: qs). split; auto. apply in_or_app. left. apply in_map_iff. exists (qs, q). auto.
Qed.

Fixpoint vars (t : term) : list string :=
  match t with Var x => [x] | Fun _ ts => flat_map vars ts end.

Fixpoint distinct (xs : list string) : bool :=
  match xs with [] => true | x :: rest => negb (existsb (String.eqb x) rest) && distinct rest end.

Lemma lookup_In {A} x (value : A) entries : lookup x entries = Some value -> In (x, value) entries.
Proof.
  induction entries as [| [y v] rest IH]; simpl; [discriminate |].
  destruct (String.eqb_spec x y); [left; congruence | auto].
Qed.

Lemma In_lookup {A} x (value : A) entries :
  distinct (map fst entries) = true -> In (x, value) entries -> lookup x entries = Some value.
Proof.
  induction entries as [| [y v] rest IH]; simpl; [tauto |]. intros D H. apply andb_true_iff in D as [New D].
  destruct H as [H | H]; [injection H as -> ->; rewrite String.eqb_refl; auto |].
  destruct (String.eqb x y) eqn:E; auto. apply negb_true_iff, not_true_iff_false in New. destruct New.
  apply existsb_exists. exists x. rewrite String.eqb_sym. split; auto. exact (in_map fst _ _ H).
Qed.

(* The term has the shape of the pattern. *)
Inductive fits : term -> term -> Prop :=
| fits_var x t : fits (Var x) t
| fits_fun f ps ts : Forall2 fits ps ts -> fits (Fun f ps) (Fun f ts).

Definition fits_all (t : term) (patterns : list term) := forall p, In p patterns -> fits p t.

(* A term with root f fits p, given patterns that its arguments fit. *)
Definition follows (f : string) (known : list (list term)) (p : term) : bool :=
  let argument p patterns := match p with Var _ => true | _ => existsb (same p) patterns end in
  match p with
  | Var _ => false
  | Fun g ps => if String.eqb g f then pairwise argument ps known else false
  end.

Lemma follows_sound f known p ts :
  follows f known p = true -> Forall2 fits_all ts known -> exists ps, p = Fun f ps /\ Forall2 fits ps ts.
Proof.
  destruct p as [| g ps]; simpl; [discriminate |]. destruct (String.eqb_spec g f) as [-> |]; [| discriminate].
  intros H Hts. exists ps. split; auto. revert ps H.
  induction Hts as [| t patterns ts known Ht _ IH]; intros [| p ps]; simpl; try discriminate; auto.
  destruct p as [| h qs]; [repeat constructor; auto |].
  destruct (existsb _ patterns) eqn:E; [| discriminate]. apply existsb_exists in E as [p [Hp E]].
  apply same_sound in E. subst. auto.
Qed.

Section Automaton.
  Variable rules : list (term * term).
  Variable transitions : list (string * table).
  (* A sink is reached from any arguments that include it. *)
  Variables finals sinks : list nat.
  (* For each rule, the states at which its redexes must be answered for. *)
  Variable selection : list (list nat).
  (* A hint, which is checked: a term whose run passes no selected redex ends in one of these states,
     and fits the patterns beside it. *)
  Variable idle : list (nat * list term).

  Definition delta f := match lookup f transitions with Some t => t | None => Empty end.
  Definition inner := nodup Nat.eq_dec (map fst idle).
  Definition plan := combine rules selection.

  Inductive run : term -> nat -> Prop :=
  | run_fun f ts qs q :
      Forall2 run ts qs -> In (qs, q) (rows (delta f)) \/ In q qs /\ In q sinks -> run (Fun f ts) q.

  (* A run that stays in the states of the hint. *)
  Inductive calm : term -> nat -> Prop :=
  | calm_fun f ts qs q : Forall2 calm ts qs -> In (qs, q) (rows (delta f)) -> In q inner -> calm (Fun f ts) q.

  Lemma calm_run t : forall q, calm t q -> run t q.
  Proof.
    induction t as [| f ts IH] using term_induction; intros q H; inversion H as [? ? qs ? Hts Hrow _]; subst.
    apply (run_fun _ _ qs); auto. clear H Hrow. induction Hts; inversion IH; auto.
  Qed.

  (* Bounds on the states of a pattern, from above and from below. Some of its variables have states. *)
  Fixpoint over (free : list nat) (env : list (string * nat)) (p : term) : list nat :=
    match p with
    | Var x => match lookup x env with Some a => [a] | None => free end
    | Fun f ps => post (delta f) (map (over free env) ps) []
    end.

  Definition targets (f : string) (sets : list (list nat)) : list nat :=
    let inhabited := forallb (fun set => match set with [] => false | _ => true end) sets in
    post (delta f) sets (if inhabited then filter (fun q => existsb (mem q) sets) sinks else []).

  Fixpoint under (env : list (string * nat)) (p : term) : list nat :=
    match p with
    | Var x => match lookup x env with Some a => [a] | None => [] end
    | Fun f ps => targets f (map (under env) ps)
    end.

  Lemma choose_through (q : nat) (sets : list (list nat)) :
    forallb (fun set => match set with [] => false | _ => true end) sets = true ->
    exists qs, Forall2 (@In nat) qs sets /\ (existsb (mem q) sets = true -> In q qs).
  Proof.
    induction sets as [| [| a set] sets IH]; [exists []; split; [auto | discriminate] | discriminate |].
    intro H. destruct (IH H) as [qs [? ?]]. cbn [existsb]. destruct (mem q (a :: set)) eqn:E.
    - apply mem_In in E. exists (q :: qs). simpl. auto.
    - exists (a :: qs). split; [constructor |]; simpl; auto.
  Qed.

  Lemma targets_sound f ts sets q :
    (forall qs, Forall2 (@In nat) qs sets -> Forall2 run ts qs) -> In q (targets f sets) -> run (Fun f ts) q.
  Proof.
    intros below H. apply post_sound in H as [H | [qs [? ?]]]; [| eauto using run].
    destruct (forallb _ _) eqn:E; [| destruct H]. apply filter_In in H as [? ?].
    destruct (choose_through q _ E) as [qs [? ?]]. apply (run_fun _ _ qs); auto.
  Qed.

  Lemma under_sound s env : (forall x a, lookup x env = Some a -> run (s x) a) ->
    forall p q, In q (under env p) -> run (subst s p) q.
  Proof.
    intros Henv p. induction p as [x | f ps IH] using term_induction; simpl; intros q H.
    - destruct (lookup x env) eqn:E; simpl in H; intuition (subst; auto).
    - revert H. apply targets_sound. induction IH; simpl; inversion 1; auto.
  Qed.

  (* Closure: under every choice of states for the open variables, the right side keeps each selected
     state of the left side, or reaches a sink. *)
  Fixpoint closed (free : list nat) (l r : term) (selected : list nat) (open : list string) env : bool :=
    match filter (fun q => mem q selected) (over free env l), open with
    | [], _ => true
    | demanded, [] =>
        let reached := under env r in
        existsb (fun q => mem q sinks) reached || forallb (fun q => mem q reached) demanded
    | _, x :: rest => forallb (fun a => closed free l r selected rest ((x, a) :: env)) free
    end.

  Definition agrees (state : string -> nat) env := forall x a, lookup x env = Some a -> state x = a.
  Definition keeps (u : term) (q : nat) := exists p, run u p /\ (p = q \/ In p sinks).

  Lemma closed_sound l r selected s state q :
    In q selected -> (forall env, agrees state env -> In q (over inner env l)) ->
    forall open env, (forall x, In x open -> calm (s x) (state x)) ->
    agrees state env -> (forall x a, lookup x env = Some a -> run (s x) a) ->
    closed inner l r selected open env = true -> keeps (subst s r) q.
  Proof.
    intros Hq Hleft. induction open as [| x rest IH]; intros env Hopen Hagrees Hruns; cbn [closed];
      assert (demanded : In q (filter (fun q => mem q selected) (over inner env l)))
        by (apply filter_In; rewrite mem_In; auto);
      (destruct (filter _ _) as [| first others]; [destruct demanded |]); intro H.
    - apply orb_true_iff in H as [H | H].
      + apply existsb_exists in H as [p [? H]]. apply mem_In in H. exists p. eauto using under_sound.
      + rewrite forallb_forall in H. apply H, mem_In in demanded. exists q. eauto using under_sound.
    - assert (Hx : calm (s x) (state x)) by (apply Hopen; left; auto). rewrite forallb_forall in H.
      apply (IH ((x, state x) :: env)); [auto using in_cons | | | apply H; inversion Hx; auto];
        intros y a; simpl; destruct (String.eqb_spec y x) as [-> |]; auto; intros [= <-]; auto using calm_run.
  Qed.

  (* Taking a run apart along a pattern gives each variable occurrence a term and a state. *)
  Definition splits (names : list string) (P : (string -> term) -> (string -> nat) -> Prop) :=
    exists parts : list (string * (term * nat)),
      map fst parts = names /\ (forall x u a, In (x, (u, a)) parts -> calm u a) /\
      forall s state, (forall x u a, In (x, (u, a)) parts -> s x = u /\ state x = a) -> P s state.

  Definition decomposes (p : term) := forall t q, fits p t -> calm t q ->
    splits (vars p) (fun s state => subst s p = t /\ forall env, agrees state env -> In q (over inner env p)).

  Lemma arguments_decompose ps : Forall decomposes ps -> forall ts qs, Forall2 fits ps ts -> Forall2 calm ts qs ->
    splits (flat_map vars ps) (fun s state => map (subst s) ps = ts /\
      forall env, agrees state env -> Forall2 (@In nat) qs (map (over inner env) ps)).
  Proof.
    induction 1 as [| p ps Hp _ IH]; intros ts qs Hfits Hcalm;
      inversion Hfits as [| ? t ? ts' Hfit Hfits']; subst; inversion Hcalm as [| ? q ? qs' Hq Hqs]; subst.
    - exists []. simpl. intuition.
    - destruct (Hp _ _ Hfit Hq) as [these [E1 [C1 P1]]]. destruct (IH _ _ Hfits' Hqs) as [those [E2 [C2 P2]]].
      exists (these ++ those). split; [| split].
      + rewrite map_app. simpl. congruence.
      + intros x u a H. apply in_app_or in H as [|]; eauto.
      + intros s state H. destruct (P1 s state) as [? ?]; [auto using in_or_app |].
        destruct (P2 s state) as [? ?]; [auto using in_or_app |]. simpl. split; [congruence | auto].
  Qed.

  Lemma all_decompose p : decomposes p.
  Proof.
    induction p as [x | f ps IH] using term_induction; intros t q Hfits Hcalm.
    - exists [(x, (t, q))]. split; [auto | split].
      + intros y u a [[= _ <- <-] | []]. auto.
      + intros s state H. destruct (H x t q) as [? <-]; simpl; auto. split; auto. intros env Henv.
        destruct (lookup x env) eqn:E; [left; symmetry; auto | inversion Hcalm; auto].
    - inversion Hfits as [| ? ? ts Hts]; subst. inversion Hcalm as [? ? qs ? Hqs]; subst.
      destruct (arguments_decompose ps IH _ _ Hts Hqs) as [parts [? [? P]]]. exists parts.
      split; [auto | split; auto]. intros s state Hparts. destruct (P s state Hparts) as [<- ?].
      simpl. eauto using post_complete.
  Qed.

  Definition rule_ok (free : list nat) (entry : term * term * list nat) : bool :=
    match entry with
    | (_, _, []) => true
    | (l, r, selected) =>
        let kept := filter (fun x => existsb (String.eqb x) (vars r)) (vars l) in
        if distinct (vars l) then closed free l r selected kept [] else false
    end.

  Definition advances (t : term) (q : nat) := exists u, step rules t u /\ keeps u q.

  Lemma redex_contracts f ps r selected ts qs q :
    rule_ok inner (Fun f ps, r, selected) = true -> In q selected ->
    Forall2 fits ps ts -> Forall2 calm ts qs -> In (qs, q) (rows (delta f)) ->
    exists s, subst s (Fun f ps) = Fun f ts /\ keeps (subst s r) q.
  Proof.
    intros Hok Hq Hfits Hcalm Hrow. unfold rule_ok in Hok. destruct selected; [destruct Hq |].
    destruct (distinct _) eqn:Hlinear; [| discriminate].
    assert (Hps : Forall decomposes ps) by (apply Forall_forall; auto using all_decompose).
    destruct (arguments_decompose ps Hps _ _ Hfits Hcalm) as [parts [Hnames [Hparts P]]].
    pose (part x := match lookup x parts with Some value => value | None => (Var x, 0) end).
    assert (Hpart : forall x u a, In (x, (u, a)) parts -> fst (part x) = u /\ snd (part x) = a).
    { intros x u a H. unfold part. rewrite (In_lookup x (u, a)); auto. rewrite Hnames. auto. }
    destruct (P _ _ Hpart) as [<- Hleft]. exists (fun x => fst (part x)). split.
    - reflexivity.
    - refine (closed_sound _ _ _ _ (fun x => snd (part x)) q Hq _ _ _ _ _ _ Hok); try discriminate.
      + simpl. eauto using post_complete.
      + intros x Hx. apply filter_In in Hx as [Hx _]. simpl in Hx. rewrite <- Hnames in Hx.
        apply in_map_iff in Hx as [[y [u a]] [<- Hx]]. simpl. destruct (Hpart _ _ _ Hx) as [-> ->]. eauto.
  Qed.

  (* Every way to take a hint for each of these states. *)
  Fixpoint hints (qs : list nat) : list (list (list term)) :=
    match qs with
    | [] => [[]]
    | q :: rest => flat_map (fun hint => if Nat.eqb (fst hint) q then map (cons (snd hint)) (hints rest) else []) idle
    end.

  (* Over idle arguments, a transition gives a selected redex, or an idle term again. *)
  Definition row_ok (f : string) (row : list nat * nat) : bool :=
    forallb (fun known =>
      existsb (fun entry => mem (snd row) (snd entry) && follows f known (fst (fst entry))) plan ||
      existsb (fun hint => Nat.eqb (fst hint) (snd row) && forallb (follows f known) (snd hint)) idle)
    (hints (fst row)).

  Definition is_idle (t : term) (q : nat) := calm t q /\ exists patterns, In (q, patterns) idle /\ fits_all t patterns.

  Lemma arguments_progress ts qs :
    Forall2 run ts qs -> Forall (fun t => forall q, run t q -> is_idle t q \/ advances t q) ts ->
    (Forall2 calm ts qs /\ exists known, In known (hints qs) /\ Forall2 fits_all ts known) \/
    exists before t u after ps, ts = before ++ t :: after /\ step rules t u /\
      Forall2 run (before ++ u :: after) ps /\ (ps = qs \/ exists p, In p ps /\ In p sinks).
  Proof.
    induction 1 as [| t q ts qs Ht Hts IH]; intro All; [left; split; [| exists []]; simpl; auto |].
    inversion All as [| ? ? Hhead Htail]; subst.
    destruct (Hhead q Ht) as [[? [patterns [? ?]]] | [u [? [p [? Hp]]]]].
    - destruct (IH Htail) as [[? [known [? ?]]] | [before [v [u [after [ps [-> [? [? Hps]]]]]]]]].
      + left. split; auto. exists (patterns :: known). split; auto. apply in_flat_map.
        exists (q, patterns). simpl. rewrite Nat.eqb_refl. auto using in_map.
      + right. exists (t :: before), v, u, after, (q :: ps). simpl. repeat split; auto.
        destruct Hps as [-> | [p [? ?]]]; eauto.
    - right. exists [], t, u, ts, (p :: qs). simpl. repeat split; auto. destruct Hp as [-> |]; eauto.
  Qed.

  Section Checked.
    Hypothesis rows_ok : forallb (fun entry => forallb (row_ok (fst entry)) (rows (snd entry))) transitions = true.
    Hypothesis rules_ok : forallb (rule_ok inner) plan = true.
    Hypothesis not_idle : forall q, In q (finals ++ sinks) -> ~ In q inner.

    Lemma root_progress f ts qs q known :
      In (qs, q) (rows (delta f)) -> Forall2 calm ts qs -> In known (hints qs) -> Forall2 fits_all ts known ->
      is_idle (Fun f ts) q \/ advances (Fun f ts) q.
    Proof.
      intros Hrow Hcalm Hknown Hfits. assert (H : row_ok f (qs, q) = true).
      { unfold delta in Hrow. destruct (lookup f transitions) eqn:E; [| destruct Hrow].
        apply lookup_In, (proj1 (forallb_forall _ _) rows_ok) in E. exact (proj1 (forallb_forall _ _) E _ Hrow). }
      apply (proj1 (forallb_forall _ _) H), orb_true_iff in Hknown as [Found | Found];
        apply existsb_exists in Found as [entry [Hentry Found]]; apply andb_true_iff in Found as [Hq Hfollows].
      - right. destruct entry as [[l r] selected]. apply mem_In in Hq. simpl in Hq, Hfollows.
        destruct (follows_sound _ _ _ _ Hfollows Hfits) as [ps [-> ?]].
        destruct (redex_contracts f ps r selected ts qs q) as [s [<- ?]]; auto.
        + exact (proj1 (forallb_forall _ _) rules_ok _ Hentry).
        + exists (subst s r). split; auto. exact (at_root rules _ _ _ (in_combine_l _ _ _ _ Hentry)).
      - left. destruct entry as [p patterns]. apply Nat.eqb_eq in Hq. simpl in Hq, Hfollows. subst p. split.
        + apply (calm_fun _ _ qs); auto. apply nodup_In. exact (in_map fst _ _ Hentry).
        + exists patterns. split; auto. intros p Hp. apply (proj1 (forallb_forall _ _) Hfollows) in Hp.
          destruct (follows_sound _ _ _ _ Hp Hfits) as [ps [-> ?]]. constructor. auto.
    Qed.

    Lemma progress t : forall q, run t q -> is_idle t q \/ advances t q.
    Proof.
      induction t as [| f ts IH] using term_induction; intros q H; inversion H as [? ? qs ? Hts Hrow]; subst.
      destruct (arguments_progress ts qs Hts IH)
        as [[Hcalm [known [? ?]]] | [before [t [u [after [ps [-> [? [? Hps]]]]]]]]].
      - destruct Hrow as [| [Hq Hsink]]; [eauto using root_progress |].
        destruct (not_idle q); [auto using in_or_app |]. clear - Hcalm Hq.
        induction Hcalm as [| ? ? ? ? Hhead]; [destruct Hq |]. destruct Hq as [<- |]; [inversion Hhead |]; auto.
      - right. exists (Fun f (before ++ u :: after)). split; [constructor; auto |].
        destruct Hps as [-> | [p [? ?]]]; [exists q | exists p]; (split; [eapply run_fun |]); eauto.
    Qed.
  End Checked.

  Definition check_automaton : bool :=
    forallb (fun entry => forallb (row_ok (fst entry)) (rows (snd entry))) transitions &&
    forallb (rule_ok inner) plan &&
    forallb (fun q => negb (mem q inner)) (finals ++ sinks).

  Definition reaches (t : term) (set : list nat) := forall q, In q set -> run t q.

  Theorem accepted_diverges start set :
    reaches start set -> check_automaton && existsb (fun q => mem q finals) set = true -> diverges rules start.
  Proof.
    unfold check_automaton. rewrite !andb_true_iff. intros Hreaches [[[Hrows Hrules] Hfinals] Hstart].
    assert (not_idle : forall q, In q (finals ++ sinks) -> ~ In q inner).
    { intros q Hq Hinner. apply (proj1 (forallb_forall _ _) Hfinals) in Hq. apply mem_In in Hinner.
      rewrite Hinner in Hq. discriminate. }
    apply (invariant_diverges rules (fun t => exists q, run t q /\ In q (finals ++ sinks))).
    - intros t [q [Hrun Hq]].
      destruct (progress Hrows Hrules not_idle t q Hrun) as [[Hcalm _] | [u [? [p [? Hp]]]]].
      + destruct (not_idle q Hq). inversion Hcalm. auto.
      + exists u. split; auto. exists p. destruct Hp as [-> |]; auto using in_or_app.
    - apply existsb_exists in Hstart as [q [? Hq]]. apply mem_In in Hq. exists q. auto using in_or_app.
  Qed.

  Definition check (start : term) : bool :=
    same (subst Var start) start && (check_automaton && existsb (fun q => mem q finals) (under [] start)).

  Theorem check_sound start : check start = true -> diverges rules start.
  Proof.
    intro H. apply andb_true_iff in H as [Hsame H]. refine (accepted_diverges _ _ _ H). intros q Hq.
    rewrite <- (same_sound _ _ Hsame). apply (under_sound Var []); [discriminate | auto].
  Qed.

  (* For a term that is too large to unfold: one such step for each distinct subterm. *)
  Lemma node_reaches f ts sets set :
    Forall2 reaches ts sets -> forallb (fun q => mem q (targets f sets)) set = true -> reaches (Fun f ts) set.
  Proof.
    intros Hts H q Hq. apply (proj1 (forallb_forall _ _) H), mem_In in Hq. revert Hq. apply targets_sound.
    clear H. induction Hts; inversion 1; auto.
  Qed.
End Automaton.
