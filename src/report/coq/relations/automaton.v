(* The automaton under a restricted relation: each accepted term has a selected redex at which a step is allowed. *)

Fixpoint has_shape (p t : term) : bool :=
  match p, t with
  | Var _, _ => true
  | Fun f ps, Fun g ts => if String.eqb f g then pairwise has_shape ps ts else false
  | _, _ => false
  end.

Lemma has_shape_fits p : forall t, has_shape p t = true -> fits p t.
Proof.
  induction p as [x | f ps IH] using term_induction; [constructor |]. intros [| g ts]; simpl; [discriminate |].
  destruct (String.eqb_spec f g) as [<- |]; [| discriminate]. intro H. constructor. revert ts H.
  induction IH as [| p ps Hp _ IH]; intros [| t ts]; simpl; try discriminate; auto.
  destruct (has_shape p t) eqn:E; [auto | discriminate].
Qed.

Lemma instance_has_shape s p : has_shape p (subst s p) = true.
Proof.
  induction p as [x | f ps IH] using term_induction; simpl; auto. rewrite String.eqb_refl.
  induction IH as [| p ps Hp _ IH]; simpl; [| rewrite Hp]; auto.
Qed.

Fixpoint parts (t : term) : list term := t :: match t with Var _ => [] | Fun _ ts => flat_map parts ts end.

Lemma own_part t : In t (parts t).
Proof. destruct t; left; auto. Qed.

Lemma parts_closed f ps p t : In p ps -> In (Fun f ps) (parts t) -> In p (parts t).
Proof.
  intro Hp. induction t as [x | g ts IH] using term_induction; simpl; intros [E | H]; try discriminate; try tauto; right.
  - injection E as -> ->. apply in_flat_map. eauto using own_part.
  - rewrite Forall_forall in IH. apply in_flat_map in H as [t [? ?]]. apply in_flat_map. eauto.
Qed.

(* A hint, which is checked. It stands for terms that reach its state, and have the same shapes as its example. *)
Record hint := Hint { hint_state : nat; hint_example : term; hint_is_normal : bool; hint_moves : bool }.

Section Allowed.
  Variable rewriting : relation.
  Variable rules : list (term * term).
  Variable transitions : list (string * table).
  Variables finals sinks : list nat.
  Variable selection : list (list nat).
  Variable known : list hint.

  Definition hinted : list (nat * list term) := map (fun h => (hint_state h, [])) known.
  Definition patterns := flat_map (fun rule => parts (fst rule)) rules.
  Let runs := run transitions sinks.
  Let calmly := calm transitions hinted.

  Definition alike (t e : term) := forall p, In p patterns -> has_shape p t = has_shape p e.
  Definition moves (t : term) (q : nat) := exists u, allowed_step rewriting rules t u /\ keeps transitions sinks u q.
  Definition describes (h : hint) (t : term) :=
    alike t (hint_example h) /\ (hint_is_normal h = true -> normal rules t) /\ (hint_moves h = true -> moves t (hint_state h)).

  (* No context forbids an innermost step, so a term that has one needs no hint. *)
  Definition understood (t : term) (q : nat) :=
    (calmly t q /\ exists h, In h known /\ hint_state h = q /\ describes h t) \/ (is_innermost rewriting = true /\ moves t q).

  Lemma alike_above f hs ts : Forall2 describes hs ts -> alike (Fun f ts) (Fun f (map hint_example hs)).
  Proof.
    intros H [| g ps] Hp; simpl; auto. destruct (String.eqb g f); auto.
    assert (below : forall p, In p ps -> In p patterns).
    { intros p ?. apply in_flat_map in Hp as [rule [? ?]]. apply in_flat_map. eauto using parts_closed. }
    clear Hp. revert ps below. induction H as [| h t hs ts [Hh _] _ IH]; intros [| p ps] below; simpl; auto.
    rewrite Hh, IH; auto using in_eq, in_cons.
  Qed.

  Lemma left_side_is_pattern l r : In (l, r) rules -> In l patterns.
  Proof. intro H. apply in_flat_map. exists (l, r). auto using own_part. Qed.

  Lemma moves_inside f ts qs q place t a :
    Forall2 runs ts qs -> In (qs, q) (rows (delta transitions f)) \/ In q qs /\ In q sinks ->
    nth_error ts place = Some t -> nth_error qs place = Some a -> moves t a -> may_enter rewriting rules f ts place ->
    moves (Fun f ts) q.
  Proof.
    intros Hts Hrow Ht Ha [u [Hstep [p [Hu Hp]]]] Henter.
    assert (pieces : exists before after these those, ts = before ++ t :: after /\ qs = these ++ a :: those /\
      List.length before = place /\ Forall2 runs before these /\ Forall2 runs after those).
    { clear Hrow Henter. revert place Ht Ha. induction Hts as [| v b ts qs ? ? IH]; intros [| place]; try discriminate.
      - intros [= ->] [= ->]. exists [], ts, [], qs. auto.
      - intros Ht Ha. destruct (IH _ Ht Ha) as [before [after [these [those [-> [-> [<- [? ?]]]]]]]].
        exists (v :: before), after, (b :: these), those. auto 6. }
    destruct pieces as [before [after [these [those [-> [-> [<- [? ?]]]]]]]].
    exists (Fun f (before ++ u :: after)). split; [constructor; auto |].
    assert (Forall2 runs (before ++ u :: after) (these ++ p :: those)) by (apply Forall2_app; auto).
    destruct Hp as [-> | ?]; [exists q | exists p]; (split; [eapply run_fun |]); eauto using in_elt.
  Qed.

  (* Every way to take a hint for each of these states. *)
  Fixpoint choices (qs : list nat) : list (list hint) :=
    match qs with
    | [] => [[]]
    | q :: rest => flat_map (fun h => if Nat.eqb (hint_state h) q then map (cons h) (choices rest) else []) known
    end.

  Lemma arguments_understood ts qs : Forall2 runs ts qs -> Forall (fun t => forall q, runs t q -> understood t q) ts ->
    (Forall2 calmly ts qs /\ exists hs, In hs (choices qs) /\ map hint_state hs = qs /\ Forall2 describes hs ts) \/
    (is_innermost rewriting = true /\ exists place t a, nth_error ts place = Some t /\ nth_error qs place = Some a /\ moves t a).
  Proof.
    induction 1 as [| t q ts qs Ht Hts IH]; intro All; [left; split; [| exists []]; simpl; auto |].
    inversion All as [| ? ? Hhead Htail]; subst. destruct (Hhead q Ht) as [[? [h [? [<- ?]]]] | [? ?]].
    - destruct (IH Htail) as [[? [hs [? [<- ?]]]] | [? [place [v [a ?]]]]].
      + left. split; auto. exists (h :: hs). repeat split; auto. apply in_flat_map. exists h.
        rewrite Nat.eqb_refl. auto using in_map.
      + right. split; auto. exists (S place), v, a. auto.
    - right. split; auto. exists 0, t, q. auto.
  Qed.

  Definition is_no_redex (e : term) : bool := forallb (fun rule => negb (has_shape (fst rule) e)) rules.

  Definition has_step (f : string) (hs : list hint) (q : nat) : bool :=
    let e := Fun f (map hint_example hs) in
    (implb (is_innermost rewriting) (forallb hint_is_normal hs) &&
     existsb (fun entry => match fst (fst entry) with Var _ => false | l => mem q (snd entry) && has_shape l e end)
       (plan rules selection)) ||
    existsb (fun place =>
      match nth_error hs place with Some h => hint_moves h && enters rewriting (is_no_redex e) f place | None => false end)
      (seq 0 (List.length hs)).

  Definition row_is_known (f : string) (row : list nat * nat) : bool :=
    forallb (fun hs =>
      let e := Fun f (map hint_example hs) in
      let does_move := has_step f hs (snd row) in
      let is_normal := forallb hint_is_normal hs && is_no_redex e in
      if is_innermost rewriting && does_move then true else
      existsb (fun h =>
        if Nat.eqb (hint_state h) (snd row) && implb (hint_moves h) does_move && implb (hint_is_normal h) is_normal
        then forallb (fun p => Bool.eqb (has_shape p e) (has_shape p (hint_example h))) patterns else false) known)
    (choices (fst row)).

  Lemma is_no_redex_sound t e : alike t e -> is_no_redex e = true -> ~ redex rules t.
  Proof.
    intros Halike H [l [r [s [Hrule ->]]]]. pose proof (proj1 (forallb_forall _ _) H _ Hrule) as E. simpl in E.
    rewrite <- Halike, instance_has_shape in E; [discriminate | eauto using left_side_is_pattern].
  Qed.

  Lemma all_normal hs ts : Forall2 describes hs ts -> forallb hint_is_normal hs = true -> Forall (normal rules) ts.
  Proof. induction 1 as [| ? ? ? ? [_ [? _]]]; simpl; auto. rewrite andb_true_iff. intuition. Qed.

  Section Checked.
    Hypothesis rows_known : forallb (fun entry => forallb (row_is_known (fst entry)) (rows (snd entry))) transitions = true.
    Hypothesis rules_closed : forallb (rule_ok transitions sinks (inner hinted)) (plan rules selection) = true.
    Hypothesis no_hint_sinks : forall q, In q sinks -> ~ In q (inner hinted).

    Lemma has_step_sound f hs ts q :
      In (map hint_state hs, q) (rows (delta transitions f)) -> Forall2 runs ts (map hint_state hs) ->
      Forall2 calmly ts (map hint_state hs) -> Forall2 describes hs ts -> has_step f hs q = true -> moves (Fun f ts) q.
    Proof.
      intros Hrow Hruns Hcalm Hts H. pose proof (alike_above f _ _ Hts) as Halike. apply orb_true_iff in H as [H | H].
      - apply andb_true_iff in H as [Hnormal H]. apply existsb_exists in H as [[[l r] selected] [Hentry H]].
        cbn [fst snd] in H. destruct l as [| g ps]; [discriminate |]. apply andb_true_iff in H as [Hq H].
        pose proof (in_combine_l _ _ _ _ Hentry) as Hrule. apply mem_In in Hq.
        rewrite <- Halike in H by eauto using left_side_is_pattern. apply has_shape_fits in H. inversion H; subst.
        apply (proj1 (forallb_forall _ _) rules_closed) in Hentry.
        destruct (redex_contracts _ _ _ _ _ _ _ ts _ _ Hentry Hq ltac:(assumption) Hcalm Hrow) as [s [E ?]].
        exists (subst s r). split; auto. rewrite <- E. constructor; auto. rewrite E. apply contracts_sound.
        intro Hi. rewrite Hi in Hnormal. exact (all_normal _ _ Hts Hnormal).
      - apply existsb_exists in H as [place [_ H]]. destruct (nth_error hs place) as [h |] eqn:Hh; [| discriminate].
        apply andb_true_iff in H as [Hmoves Henters].
        assert (found : exists t, nth_error ts place = Some t /\ describes h t).
        { clear - Hts Hh. revert place Hh. induction Hts; intros [| place]; simpl; try discriminate; auto.
          intros [= ->]. eauto. }
        destruct found as [t [Ht [_ [_ ?]]]].
        apply (moves_inside f ts (map hint_state hs) q place t (hint_state h)); auto using map_nth_error.
        apply (enters_sound _ _ _ _ _ _ Henters). eauto using is_no_redex_sound.
    Qed.

    Lemma all_understood t : forall q, runs t q -> understood t q.
    Proof.
      induction t as [| f ts IH] using term_induction; intros q H; inversion H as [? ? qs ? Hts Hrow]; subst.
      destruct (arguments_understood ts qs Hts IH) as [[Hcalm [hs [Hhs [<- Hdescribes]]]] | [Hi [place [t [a [? [? ?]]]]]]].
      2: { right. split; auto. apply (moves_inside f ts qs q place t a); auto. destruct rewriting; easy. }
      destruct Hrow as [Hrow | [Hq Hsink]].
      2: { destruct (no_hint_sinks q Hsink). clear - Hcalm Hq.
           induction Hcalm as [| ? ? ? ? Hhead]; [destruct Hq |]. destruct Hq as [<- |]; [inversion Hhead |]; auto. }
      assert (Hknown : row_is_known f (map hint_state hs, q) = true).
      { unfold delta in Hrow. destruct (lookup f transitions) eqn:E; [| destruct Hrow].
        apply lookup_In, (proj1 (forallb_forall _ _) rows_known) in E. exact (proj1 (forallb_forall _ _) E _ Hrow). }
      apply (proj1 (forallb_forall _ _) Hknown) in Hhs. cbv zeta in Hhs. cbn [snd] in Hhs.
      pose proof (has_step_sound f hs ts q Hrow Hts Hcalm Hdescribes) as Hmoves.
      pose proof (alike_above f _ _ Hdescribes) as Halike.
      destruct (is_innermost rewriting && _) eqn:E; [apply andb_true_iff in E as [? ?]; right; auto |].
      apply existsb_exists in Hhs as [h [Hh Hfits]]. destruct (Nat.eqb _ _ && _ && _) eqn:Hflags; [| discriminate].
      rewrite !andb_true_iff, Nat.eqb_eq in Hflags. destruct Hflags as [[<- Hm] Hn]. left. split.
      - apply (calm_fun _ _ _ _ (map hint_state hs)); auto. apply nodup_In. unfold hinted. rewrite map_map.
        exact (in_map _ _ _ Hh).
      - exists h. repeat split; auto.
        + intros p Hp. rewrite Halike by auto. apply eqb_prop, (proj1 (forallb_forall _ _) Hfits), Hp.
        + intro Hyes. rewrite Hyes in Hn. apply andb_true_iff in Hn as [? ?].
          apply normal_by_parts; [eauto using is_no_redex_sound | eapply all_normal; eauto].
        + intro Hyes. rewrite Hyes in Hm. auto.
    Qed.
  End Checked.

  Definition check_allowed : bool :=
    forallb (fun entry => forallb (row_is_known (fst entry)) (rows (snd entry))) transitions &&
    forallb (rule_ok transitions sinks (inner hinted)) (plan rules selection) &&
    forallb (fun q => negb (mem q (inner hinted))) sinks &&
    forallb (fun h => implb (mem (hint_state h) (finals ++ sinks)) (hint_moves h)) known.

  Theorem accepted_endless start set : reaches transitions sinks start set ->
    check_allowed && existsb (fun q => mem q finals) set = true -> endless (allowed_step rewriting rules) start.
  Proof.
    unfold check_allowed. rewrite !andb_true_iff. intros Hreaches [[[[Hrows Hrules] Hsinks] Hfinals] Hstart].
    assert (no_hint_sinks : forall q, In q sinks -> ~ In q (inner hinted)).
    { intros q Hq Hinner. apply (proj1 (forallb_forall _ _) Hsinks) in Hq. apply mem_In in Hinner.
      rewrite Hinner in Hq. discriminate. }
    apply (invariant_endless _ (fun t => exists q, runs t q /\ In q (finals ++ sinks))).
    - intros t [q [Hrun Hq]]. assert (H : moves t q).
      { destruct (all_understood Hrows Hrules no_hint_sinks t q Hrun) as [[_ [h [Hh [<- [_ [_ H]]]]]] | [_ H]]; auto.
        apply (proj1 (forallb_forall _ _) Hfinals) in Hh. apply mem_In in Hq. rewrite Hq in Hh. auto. }
      destruct H as [u [? [p [? Hp]]]]. exists u. split; auto. exists p. destruct Hp as [-> |]; auto using in_or_app.
    - apply existsb_exists in Hstart as [q [? Hq]]. apply mem_In in Hq. exists q. unfold runs. auto using in_or_app.
  Qed.

  Theorem allowed_sound start :
    same (subst Var start) start && (check_allowed && existsb (fun q => mem q finals) (under transitions sinks [] start)) = true ->
    endless (allowed_step rewriting rules) start.
  Proof.
    intro H. apply andb_true_iff in H as [Hsame H]. refine (accepted_endless _ _ _ H). intros q Hq.
    rewrite <- (same_sound _ _ Hsame). apply (under_sound _ _ Var []); [discriminate | auto].
  Qed.
End Allowed.
