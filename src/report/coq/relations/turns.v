(* A loop under a restricted relation. Its turns are finitely many once wildcards stand for all that no left side can see.
   A context is a list of frames, the innermost first. *)

Definition frame : Type := string * list term * list term.

Fixpoint plug (c : list frame) (t : term) : term :=
  match c with [] => t | (f, before, after) :: outer => plug outer (Fun f (before ++ t :: after)) end.

Definition subst_context s : list frame -> list frame :=
  map (fun '(f, before, after) => (f, map (subst s) before, map (subst s) after)).

Lemma plug_app c d : forall t, plug (c ++ d) t = plug d (plug c t).
Proof. induction c as [| [[f b] a] c IH]; simpl; auto. Qed.

Lemma subst_plug s c : forall t, subst s (plug c t) = plug (subst_context s c) (subst s t).
Proof. induction c as [| [[f b] a] c IH]; simpl; auto. intro t. rewrite IH. simpl. rewrite map_app. auto. Qed.

Lemma subst_context_app s c d : subst_context s (c ++ d) = subst_context s c ++ subst_context s d.
Proof. apply map_app. Qed.

Lemma subst_context_twice s s' c : subst_context s (subst_context s' c) = subst_context (fun x => subst s (s' x)) c.
Proof.
  unfold subst_context. rewrite map_map. apply map_ext. intros [[f b] a]. rewrite !map_map.
  f_equal; [f_equal |]; apply map_ext, subst_twice.
Qed.

Lemma subst_nothing t : subst Var t = t.
Proof. induction t as [| f ts IH] using term_induction; simpl; auto. f_equal. induction IH; simpl; congruence. Qed.

Lemma pairwise_same {A} (test : A -> A -> bool) :
  (forall x y, test x y = true -> x = y) -> forall xs ys, pairwise test xs ys = true -> xs = ys.
Proof.
  intros H xs. induction xs as [| x xs IH]; intros [| y ys]; simpl; try discriminate; auto.
  destruct (test x y) eqn:E; [| discriminate]. intro. f_equal; auto.
Qed.

Definition same_frame (one other : frame) : bool :=
  let '((f, b, a), (g, d, c)) := (one, other) in String.eqb f g && pairwise same b d && pairwise same a c.

Lemma same_frame_sound one other : same_frame one other = true -> one = other.
Proof.
  destruct one as [[f b] a], other as [[g d] c]. unfold same_frame. rewrite !andb_true_iff, String.eqb_eq. intros [[-> H1] H2].
  apply (pairwise_same _ same_sound) in H1, H2. congruence.
Qed.

Fixpoint descend (position : list nat) (t : term) (c : list frame) : option (term * list frame) :=
  match position, t with
  | [], _ => Some (t, c)
  | i :: below, Fun f ts =>
      match skipn i ts with u :: after => descend below u ((f, firstn i ts, after) :: c) | [] => None end
  | _, _ => None
  end.

Lemma descend_sound position : forall t c u d, descend position t c = Some (u, d) -> plug c t = plug d u.
Proof.
  induction position as [| i below IH]; simpl; intros t c u d H; [congruence |].
  destruct t as [| f ts]; [discriminate |]. pose proof (firstn_skipn i ts) as whole.
  destruct (skipn i ts); [discriminate |]. apply IH in H. simpl in H. rewrite whole in H. exact H.
Qed.

Record turn := Turn {
  turn_window : list frame;
  (* Under innermost rewriting: patterns that are known to stand for normal forms. *)
  turn_facts : list term;
  turn_term : term;
  turn_steps : list (nat * list nat * list (string * term));
  turn_instance_at : list nat;
  (* Those of the next turn's wildcards. *)
  turn_values : list (string * term);
  turn_next : nat }.

Section Turns.
  Variable rewriting : relation.
  Variable rules : list (term * term).
  (* Every other variable is a wildcard. *)
  Variable rigid : list string.
  Variable turns : list turn.

  Fixpoint passes (c : list frame) (t : term) : Prop :=
    match c with
    | [] => True
    | (f, before, after) :: outer =>
        may_enter rewriting rules f (before ++ t :: after) (List.length before) /\ passes outer (Fun f (before ++ t :: after))
    end.

  Lemma passes_app c d : forall t, passes c t -> passes d (plug c t) -> passes (c ++ d) t.
  Proof. induction c as [| [[f b] a] c IH]; simpl; intuition. Qed.

  Lemma step_in_context c : forall t u,
    passes c t -> allowed_step rewriting rules t u -> allowed_step rewriting rules (plug c t) (plug c u).
  Proof. induction c as [| [[f b] a] c IH]; simpl; intuition auto using allowed_in_argument. Qed.

  Definition wild (x : string) : bool := negb (existsb (String.eqb x) rigid).

  Inductive covers : term -> term -> Prop :=
  | covers_wild x t : wild x = true -> covers (Var x) t
  | covers_var x : covers (Var x) (Var x)
  | covers_fun f ps ts : Forall2 covers ps ts -> covers (Fun f ps) (Fun f ts).

  Fixpoint may_equal (p q : term) : bool :=
    match p, q with
    | Fun f ps, Fun g qs => if String.eqb f g then pairwise may_equal ps qs else false
    | Var x, Var y => String.eqb x y || wild x || wild y
    | Var x, _ | _, Var x => wild x
    end.

  Lemma may_equal_complete p : forall q t, covers p t -> covers q t -> may_equal p q = true.
  Proof.
    induction p as [x | f ps IH] using term_induction; intros q t Hp Hq.
    - destruct q; simpl; inversion Hp; subst; inversion Hq; subst; rewrite ?orb_true_iff, ?String.eqb_eq; auto.
    - inversion Hp as [| | ? ? ts Hps]; subst. inversion Hq as [| | ? qs ? Hqs]; subst; simpl; auto.
      rewrite String.eqb_refl. clear Hp Hq. revert qs Hqs.
      induction Hps; intros qs Hqs; inversion Hqs; inversion IH as [| ? ? Hhead]; subst; simpl; auto.
      erewrite Hhead; eauto.
  Qed.

  Fixpoint may_fit (l p : term) : bool :=
    match l, p with
    | Var _, _ => true
    | _, Var x => wild x
    | Fun f ls, Fun g ps => if String.eqb f g then pairwise may_fit ls ps else false
    end.

  Fixpoint bindings (l p : term) : list (string * term) :=
    match l, p with
    | Var x, _ => [(x, p)]
    | Fun _ ls, Fun _ ps =>
        (fix zip ls ps := match ls, ps with l :: ls, p :: ps => bindings l p ++ zip ls ps | _, _ => [] end) ls ps
    | _, _ => []
    end.

  Lemma may_fit_complete s l : forall p, covers p (subst s l) ->
    may_fit l p = true /\ forall x q, In (x, q) (bindings l p) -> covers q (s x).
  Proof.
    induction l as [x | f ls IH] using term_induction; simpl; intros p H.
    - split; auto. intros y q [[= <- <-] | []]. auto.
    - inversion H as [| | ? ps ? Hps]; subst; [simpl; tauto |]. rewrite String.eqb_refl. clear H. revert ps Hps.
      induction IH as [| l ls Hl _ IH]; intros ps Hps; inversion Hps as [| p ? ps' ? Hp Hrest]; subst; [simpl; tauto |].
      destruct (Hl _ Hp) as [E ?], (IH _ Hrest). simpl. rewrite E. split; auto.
      intros x q Hin. apply in_app_or in Hin as [|]; auto.
  Qed.

  Definition may_match (l p : term) : bool :=
    if may_fit l p then
      let found := bindings l p in
      forallb (fun one => forallb (fun other =>
        if String.eqb (fst one) (fst other) then may_equal (snd one) (snd other) else true) found) found
    else false.

  Definition no_redex (p : term) : bool := forallb (fun rule => negb (may_match (fst rule) p)) rules.

  Lemma no_redex_sound p t : no_redex p = true -> covers p t -> ~ redex rules t.
  Proof.
    intros H Hp [l [r [s [Hrule ->]]]]. apply (proj1 (forallb_forall _ _) H), negb_true_iff, not_true_iff_false in Hrule.
    apply Hrule. destruct (may_fit_complete _ _ _ Hp) as [E Hfound]. unfold may_match. simpl. rewrite E.
    apply forallb_forall. intros [x q] Hq. apply forallb_forall. intros [y q'] Hq'. simpl.
    destruct (String.eqb_spec x y) as [<- |]; eauto using may_equal_complete.
  Qed.

  Definition admissible (s : string -> term) :=
    forall x, if wild x then is_innermost rewriting = true -> normal rules (s x) else s x = Var x.

  Lemma covers_instance s p : admissible s -> covers p (subst s p).
  Proof.
    intro H. induction p as [x | f ps IH] using term_induction; simpl.
    - specialize (H x). destruct (wild x) eqn:E; [| rewrite H]; auto using covers.
    - constructor. induction IH; simpl; auto.
  Qed.

  Lemma covers_frame s f before after p t : admissible s -> covers p t ->
    covers (Fun f (before ++ p :: after)) (Fun f (map (subst s) before ++ t :: map (subst s) after)).
  Proof.
    intros H Hp. assert (all : forall ps, Forall2 covers ps (map (subst s) ps))
      by (induction ps; simpl; auto using covers_instance).
    constructor. apply Forall2_app; auto.
  Qed.

  Lemma covers_plug s c : admissible s -> forall p t, covers p t -> covers (plug c p) (plug (subst_context s c) t).
  Proof. intro H. induction c as [| [[f b] a] c IH]; simpl; auto using covers_frame. Qed.

  Definition hold (facts : list term) s := forall p, In p facts -> is_innermost rewriting = true -> normal rules (subst s p).

  Fixpoint surely_normal (facts : list term) (p : term) : bool :=
    if existsb (same p) facts then true else
    match p with
    | Var x => if wild x then true else no_redex p
    | Fun _ ps => no_redex p && forallb (surely_normal facts) ps
    end.

  Definition if_innermost_normal facts (p : term) : bool := if is_innermost rewriting then surely_normal facts p else true.

  Lemma surely_normal_sound facts s p : admissible s -> hold facts s ->
    if_innermost_normal facts p = true -> is_innermost rewriting = true -> normal rules (subst s p).
  Proof.
    intros Hs Hfacts H Hi. unfold if_innermost_normal in H. rewrite Hi in H. revert H.
    assert (known : forall q, existsb (same q) facts = true -> normal rules (subst s q)).
    { intros q H. apply existsb_exists in H as [fact [? H]]. apply same_sound in H. subst. auto. }
    induction p as [x | f ps IH] using term_induction; cbn [surely_normal]; (destruct (existsb _ facts) eqn:E; [auto |]); intro H.
    - specialize (Hs x). simpl. destruct (wild x); auto. rewrite Hs.
      apply normal_by_parts; simpl; eauto using no_redex_sound, covers.
    - apply andb_true_iff in H as [Hroot H]. apply normal_by_parts; eauto using no_redex_sound, covers_instance.
      rewrite forallb_forall in H. rewrite Forall_forall in IH. apply Forall_map, Forall_forall. auto.
  Qed.

  Definition surely_contracts facts (p : term) : bool :=
    match p with Var x => negb (is_innermost rewriting) | Fun _ ps => forallb (if_innermost_normal facts) ps end.

  Lemma surely_contracts_sound facts s p :
    admissible s -> hold facts s -> surely_contracts facts p = true -> may_contract rewriting rules (subst s p).
  Proof.
    intros Hs Hfacts H. apply contracts_sound. intro Hi. destruct p; simpl in *; [rewrite Hi in H; discriminate |].
    apply Forall_map, Forall_forall. intros p Hp. apply (proj1 (forallb_forall _ _) H) in Hp. eauto using surely_normal_sound.
  Qed.

  Fixpoint surely_passes (c : list frame) (p : term) : bool :=
    match c with
    | [] => true
    | (f, before, after) :: outer =>
        let above := Fun f (before ++ p :: after) in
        enters rewriting (no_redex above) f (List.length before) && surely_passes outer above
    end.

  Lemma surely_passes_sound s c : admissible s ->
    forall p t, surely_passes c p = true -> covers p t -> passes (subst_context s c) t.
  Proof.
    intro Hs. induction c as [| [[f b] a] c IH]; simpl; auto. intros p t H Hp. apply andb_true_iff in H as [H ?].
    apply (covers_frame s f b a _ _ Hs) in Hp. split; eauto.
    rewrite map_length. apply (enters_sound _ _ _ _ _ _ H). eauto using no_redex_sound.
  Qed.

  (* The last term holds the next turn's. What drops out of the window can never forbid a step. *)
  Definition hands_over (this : turn) (t : term) : bool :=
    match descend (turn_instance_at this) t [], nth_error turns (turn_next this) with
    | Some (u, inner), Some next =>
        let c := inner ++ turn_window this in
        let kept := List.length (turn_window next) in
        let s := bind (turn_values this) in
        match turn_steps next with [] => false | _ => true end &&
        same u (subst s (turn_term next)) &&
        pairwise same_frame (firstn kept c) (subst_context s (turn_window next)) &&
        surely_passes (skipn kept c) (plug (firstn kept c) (Var "")) &&
        forallb (fun entry => wild (fst entry) && if_innermost_normal (turn_facts this) (snd entry)) (turn_values this) &&
        forallb (fun fact => if_innermost_normal (turn_facts this) (subst s fact)) (turn_facts next)
    | _, _ => false
    end.

  Fixpoint goes (this : turn) (steps : list (nat * list nat * list (string * term))) (t : term) : bool :=
    match steps with
    | [] => hands_over this t
    | (index, position, values) :: rest =>
        match nth_error rules index, descend position t [] with
        | Some (l, r), Some (u, inner) =>
            same u (subst (bind values) l) && surely_contracts (turn_facts this) u &&
            surely_passes (inner ++ turn_window this) u && goes this rest (plug inner (subst (bind values) r))
        | _, _ => false
        end
    end.

  Definition in_turn steps (whole : term) := exists this s outer t,
    admissible s /\ hold (turn_facts this) s /\ (forall u, passes outer (plug (subst_context s (turn_window this)) u)) /\
    whole = plug outer (plug (subst_context s (turn_window this)) (subst s t)) /\ goes this steps t = true.

  Lemma next_step first rest whole :
    in_turn (first :: rest) whole -> exists next, allowed_step rewriting rules whole next /\ in_turn rest next.
  Proof.
    intros [this [s [outer [t [Hs [Hfacts [Houter [-> H]]]]]]]]. destruct first as [[index position] values]. simpl in H.
    destruct (nth_error rules index) as [[l r] |] eqn:Hrule; [| discriminate].
    destruct (descend position t []) as [[u inner] |] eqn:E; [| discriminate]. apply descend_sound in E. simpl in E.
    rewrite !andb_true_iff in H. destruct H as [[[Hsame Hcontracts] Hpasses] Hrest]. apply same_sound in Hsame.
    eexists. split; [| exists this, s, outer; eauto 6].
    subst t. rewrite !subst_plug, <- !plug_app, app_assoc, <- subst_context_app. apply step_in_context.
    - apply passes_app; [eauto using surely_passes_sound, covers_instance |]. rewrite subst_context_app, plug_app. auto.
    - apply (surely_contracts_sound _ s _ Hs Hfacts) in Hcontracts. subst u. rewrite !subst_twice in *.
      constructor; eauto using nth_error_In.
  Qed.

  Lemma values_admissible facts s values : admissible s -> hold facts s ->
    forallb (fun entry => wild (fst entry) && if_innermost_normal facts (snd entry)) values = true ->
    admissible (fun x => subst s (bind values x)).
  Proof.
    intros Hs Hfacts H x. unfold bind. induction values as [| [y v] rest IH]; simpl in *; [apply Hs |].
    rewrite !andb_true_iff in H. destruct H as [[Hwild Hv] H]. destruct (String.eqb_spec x y) as [-> |]; [| exact (IH H)].
    rewrite Hwild. eauto using surely_normal_sound.
  Qed.

  Section Checked.
    Hypothesis turns_ok : forallb (fun this => goes this (turn_steps this) (turn_term this)) turns = true.
    Hypothesis hole_is_wild : wild "" = true.

    Lemma next_turn whole : in_turn [] whole -> exists first rest, in_turn (first :: rest) whole.
    Proof.
      intros [this [s [outer [t [Hs [Hfacts [Houter [-> H]]]]]]]]. simpl in H. unfold hands_over in H.
      destruct (descend _ t []) as [[u inner] |] eqn:E; [| discriminate]. apply descend_sound in E. simpl in E.
      destruct (nth_error turns _) as [next |] eqn:Hnext; [| discriminate].
      apply nth_error_In, (proj1 (forallb_forall _ _) turns_ok) in Hnext.
      cbv zeta in H. rewrite !andb_true_iff in H. destruct H as [[[[[Hsteps Hsame] Hwindow] Hdropped] Hvalues] Hkept].
      destruct (turn_steps next) as [| first rest]; [discriminate |]. exists first, rest.
      apply same_sound in Hsame. apply (pairwise_same _ same_frame_sound) in Hwindow.
      pose proof (firstn_skipn (List.length (turn_window next)) (inner ++ turn_window this)) as parts.
      set (kept := firstn _ _) in *. set (dropped := skipn _ _) in *.
      assert (around : forall v, plug (subst_context s dropped) (plug (subst_context s kept) v) =
                                 plug (subst_context s (turn_window this)) (plug (subst_context s inner) v))
        by (intro v; rewrite <- !plug_app, <- !subst_context_app, parts; auto).
      exists next, (fun x => subst s (bind (turn_values this) x)), (subst_context s dropped ++ outer), (turn_term next).
      rewrite <- subst_context_twice, <- subst_twice, <- Hwindow, <- Hsame. repeat split; eauto using values_admissible.
      - intros p Hp. apply (proj1 (forallb_forall _ _) Hkept) in Hp. rewrite <- subst_twice. eauto using surely_normal_sound.
      - intro v. apply passes_app; [eauto using surely_passes_sound, covers_plug, covers_wild | rewrite around; auto].
      - rewrite plug_app, around, E, subst_plug. auto.
    Qed.

    Lemma turns_endless steps whole : in_turn steps whole -> endless (allowed_step rewriting rules) whole.
    Proof.
      intro H. apply (invariant_endless _ (fun t => exists steps, in_turn steps t)); eauto. clear steps whole H.
      intros t [[| first rest] H]; [apply next_turn in H as [first [rest H]] |]; apply next_step in H as [u [? ?]]; eauto.
    Qed.
  End Checked.

  (* The first turn is the way in, and may have no step. *)
  Definition check_turns (start : term) : bool :=
    forallb (fun this => goes this (turn_steps this) (turn_term this)) turns && wild "" &&
    forallb (fun rule => match fst rule with Var _ => negb (is_innermost rewriting) | _ => true end) rules &&
    match turns with Turn [] [] t _ _ _ _ :: _ => same t start | _ => false end.

  Theorem turns_sound start : check_turns start = true -> endless (allowed_step rewriting rules) start.
  Proof.
    unfold check_turns. rewrite !andb_true_iff. intros [[[Hturns Hhole] Hrules] Hstart].
    assert (first : exists this, In this turns /\ turn_window this = [] /\ turn_facts this = [] /\ turn_term this = start).
    { destruct turns as [| [[|] [|]] ?]; try discriminate. apply same_sound in Hstart. eexists. split; [left |]; auto. }
    destruct first as [this [Hthis [Hwindow [Hfacts <-]]]]. apply (turns_endless Hturns Hhole (turn_steps this)).
    exists this, Var, [], (turn_term this). rewrite Hwindow, Hfacts, subst_nothing. simpl.
    repeat split; [| intros ? [] | exact (proj1 (forallb_forall _ _) Hturns _ Hthis)].
    intro x. destruct (wild x); auto. intro Hi. apply normal_by_parts; simpl; auto. intros [l [r [s [Hrule E]]]].
    apply (proj1 (forallb_forall _ _) Hrules) in Hrule. rewrite Hi in Hrule. destruct l; discriminate.
  Qed.
End Turns.
