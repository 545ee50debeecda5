(* A transport system: the pivot can pass each block, and leaves more blocks in its wake. *)

Notation word := (list string).

Definition above (w : word) (t : term) : term := fold_right (fun a rest => Fun a [rest]) t w.

Fixpoint letters (t : term) : word := match t with Fun a [rest] => a :: letters rest | _ => [] end.
Fixpoint foot (t : term) : string := match t with Fun _ [rest] => foot rest | Var x => x | _ => EmptyString end.

Lemma above_app u v t : above (u ++ v) t = above u (above v t).
Proof. apply fold_right_app. Qed.

Lemma above_subst s w x : subst s (above w (Var x)) = above w (s x).
Proof. induction w; simpl; congruence. Qed.

(* Its letters, its image, and its steps: each a rule's index and the number of letters before the redex. *)
Definition block := (word * list nat * list (nat * nat))%type.

Section Transport.
  Variables (rules : list (term * term)) (mirrored : bool) (blocks : list block) (pivot first : list nat) (exponent : nat).

  Definition oriented (w : word) : word := if mirrored then rev w else w.

  Definition becomes (b : bool) (u v : word) : Prop := forall t, leads rules b (above (oriented u) t) (above (oriented v) t).

  Lemma becomes_refl u : becomes false u u.
  Proof. constructor. Qed.

  Lemma becomes_trans b c u v w : becomes b u v -> becomes c v w -> becomes (b || c) u w.
  Proof. intros ? ? t. eauto using leads_trans. Qed.

  Lemma becomes_weaken b c u v : becomes b u v -> (c = true -> b = true) -> becomes c u v.
  Proof. intros ? ? t. eauto using leads_weaken. Qed.

  Lemma oriented_within x y : exists x' y', forall u, oriented (x ++ u ++ y) = x' ++ oriented u ++ y'.
  Proof.
    unfold oriented. destruct mirrored; [exists (rev y), (rev x) | exists x, y]; intro; auto.
    rewrite !rev_app_distr, app_assoc. auto.
  Qed.

  Lemma becomes_within b u v x y : becomes b u v -> becomes b (x ++ u ++ y) (x ++ v ++ y).
  Proof.
    intros H t. destruct (oriented_within x y) as [x' [y' E]]. rewrite !E, !above_app. apply leads_map; auto.
    clear. induction x'; simpl; auto. intros. apply (in_argument _ _ []). auto.
  Qed.

  Lemma becomes_before b u v y : becomes b u v -> becomes b (u ++ y) (v ++ y).
  Proof. exact (becomes_within b u v [] y). Qed.

  Lemma becomes_after b u v x : becomes b u v -> becomes b (x ++ u) (x ++ v).
  Proof. intro H. apply (becomes_within _ _ _ x []) in H. rewrite !app_nil_r in H. exact H. Qed.

  Definition rewrite_at (move : nat * nat) (w : word) : option word :=
    match nth_error rules (fst move) with
    | None => None
    | Some (l, r) =>
        let (u, v) := (oriented (letters l), oriented (letters r)) in
        let (x, y) := (firstn (snd move) w, skipn (snd move + List.length u) w) in
        if same l (above (oriented u) (Var (foot l))) && same r (above (oriented v) (Var (foot l)))
        then if list_eq_dec string_dec w (x ++ u ++ y) then Some (x ++ v ++ y) else None
        else None
    end.

  Lemma rewrite_at_sound move w w' : rewrite_at move w = Some w' -> becomes true w w'.
  Proof.
    unfold rewrite_at. destruct (nth_error rules _) as [[l r] |] eqn:Hrule; [| discriminate]. apply nth_error_In in Hrule.
    generalize (oriented (letters l)) (oriented (letters r)) (foot l) (firstn (snd move) w). intros u v z x.
    generalize (skipn (snd move + List.length u) w). intro y.
    destruct (same l _) eqn:Hl, (same r _) eqn:Hr, (list_eq_dec _ _ _) as [-> |]; try discriminate. intro H. injection H as <-.
    apply becomes_within. intro t. apply same_sound in Hl, Hr. subst. apply (at_root _ _ _ (fun _ => t)) in Hrule.
    rewrite !above_subst in Hrule. eauto using go, stay.
  Qed.

  Definition has_moves (moves : list (nat * nat)) : bool := match moves with [] => false | _ => true end.

  Fixpoint ends_in (moves : list (nat * nat)) (w goal : word) : bool :=
    match moves with
    | [] => if list_eq_dec string_dec w goal then true else false
    | move :: rest => match rewrite_at move w with Some w' => ends_in rest w' goal | None => false end
    end.

  Lemma ends_in_sound goal moves : forall w, ends_in moves w goal = true -> becomes (has_moves moves) w goal.
  Proof.
    induction moves as [| move rest IH]; simpl; intros w H.
    - destruct (list_eq_dec _ _ _) as [-> |]; [apply becomes_refl | discriminate].
    - destruct (rewrite_at move w) eqn:E; [| discriminate]. exact (becomes_trans _ _ _ _ _ (rewrite_at_sound _ _ _ E) (IH _ H)).
  Qed.

  Definition block_at (i : nat) : block := nth i blocks ([], [], []).
  Definition spell (bs : list nat) : word := flat_map (fun i => fst (fst (block_at i))) bs.
  Definition wake (bs : list nat) : list nat := flat_map (fun i => snd (fst (block_at i))) bs.
  Definition resists (bs : list nat) : bool := existsb (fun i => has_moves (snd (block_at i))) bs.
  Let p := spell pivot.

  Fixpoint pivots (k : nat) : word := match k with 0 => [] | S k => p ++ pivots k end.
  Fixpoint wakes (k : nat) (bs : list nat) : list nat := match k with 0 => bs | S k => wakes k (wake bs) end.

  Lemma spell_app bs cs : spell (bs ++ cs) = spell bs ++ spell cs.
  Proof. apply flat_map_app. Qed.

  Fixpoint strip (wanted bs : list nat) : option (list nat) :=
    match wanted, bs with
    | [], _ => Some bs
    | i :: wanted, j :: bs => if Nat.eqb i j then strip wanted bs else None
    | _, _ => None
    end.

  (* What follows the first occurrence. *)
  Fixpoint past (wanted bs : list nat) : option (list nat) :=
    match strip wanted bs, bs with
    | Some rest, _ => Some rest
    | None, _ :: bs => past wanted bs
    | None, [] => None
    end.

  Lemma past_sound wanted rest : forall bs, past wanted bs = Some rest -> exists gap, bs = gap ++ wanted ++ rest.
  Proof.
    assert (Hstrip : forall bs found, strip wanted bs = Some found -> bs = wanted ++ found).
    { clear. induction wanted as [| i wanted IH]; intros [| j bs] found; simpl; try congruence.
      destruct (Nat.eqb_spec i j); [| discriminate]. intro. f_equal; auto. }
    induction bs as [| j bs IH]; cbn [past]; destruct (strip wanted _) eqn:E; intro H; try discriminate.
    1, 2: exists []; injection H as <-; apply Hstrip, E.
    destruct (IH H) as [gap ->]. exists (j :: gap). auto.
  Qed.

  Fixpoint has_pivots (k : nat) (bs : list nat) : bool :=
    match k with 0 => true | S k => match past pivot bs with Some rest => has_pivots k rest | None => false end end.

  Section Checked.
    Hypothesis blocks_ok : forallb (fun '(w, image, moves) => ends_in moves (w ++ p) (p ++ spell image)) blocks = true.

    Lemma passes bs : becomes (resists bs) (spell bs ++ p) (p ++ spell (wake bs)).
    Proof.
      induction bs as [| i bs IH]; simpl; [rewrite app_nil_r; apply becomes_refl |].
      rewrite orb_comm, spell_app, <- app_assoc. eapply becomes_trans; [apply becomes_after, IH |].
      rewrite !app_assoc. apply becomes_before. unfold block_at.
      destruct (nth_in_or_default i blocks ([], [], [])) as [H | ->]; [| simpl; rewrite app_nil_r; apply becomes_refl].
      apply (proj1 (forallb_forall _ _) blocks_ok) in H. destruct (nth i blocks _) as [[w image] moves]. apply ends_in_sound, H.
    Qed.

    Lemma all_pass k : forall bs, becomes (Nat.ltb 0 k && resists bs) (spell bs ++ pivots k) (pivots k ++ spell (wakes k bs)).
    Proof.
      induction k as [| k IH]; simpl; intro bs; [rewrite app_nil_r; apply becomes_refl |].
      eapply becomes_weaken; [eapply becomes_trans |].
      - rewrite app_assoc. apply becomes_before, passes.
      - rewrite <- !app_assoc. apply becomes_after, IH.
      - intros ->. auto.
    Qed.

    Lemma gather k : forall front bs, has_pivots k bs = true -> exists y, becomes false (spell front ++ spell bs) (pivots k ++ y).
    Proof.
      induction k as [| k IH]; simpl; intros front bs H; [eauto using becomes_refl |].
      destruct (past pivot bs) as [rest |] eqn:E; [| discriminate]. apply past_sound in E as [gap ->].
      destruct (IH (wake (front ++ gap)) _ H) as [y Hy]. exists y.
      eapply becomes_weaken; [eapply becomes_trans | discriminate].
      - rewrite !spell_app, !app_assoc, <- (spell_app front). apply becomes_before, passes.
      - rewrite <- !app_assoc. apply becomes_after, Hy.
    Qed.
  End Checked.

  Theorem transport_sound x start :
    forallb (fun '(w, image, moves) => ends_in moves (w ++ p) (p ++ spell image)) blocks &&
    (Nat.ltb 0 exponent && resists first) && same (above (oriented (spell first ++ pivots exponent)) (Var x)) start &&
    match past first (wakes exponent first) with Some rest => has_pivots exponent rest | None => false end = true ->
    diverges rules start.
  Proof.
    intro H. apply andb_true_iff in H as [H Hpivots]. apply andb_true_iff in H as [H Hstart].
    apply andb_true_iff in H as [Hblocks Hstrict]. apply same_sound in Hstart.
    destruct (past first _) as [rest |] eqn:E; [| discriminate]. apply past_sound in E as [gap E].
    destruct (gather Hblocks _ [] _ Hpivots) as [y Hy]. set (w := spell first ++ pivots exponent) in *.
    assert (loop : becomes true w ((pivots exponent ++ spell gap) ++ w ++ y)).
    { pose proof (all_pass Hblocks exponent first) as H. rewrite Hstrict, E, !spell_app in H.
      apply (becomes_trans true false _ _ _ H). unfold w. rewrite <- !app_assoc. do 3 apply becomes_after. exact Hy. }
    apply (family_diverges rules (fun t => exists u, above (oriented w) u = t)); eauto.
    intros t [u <-]. specialize (loop u). destruct (oriented_within (pivots exponent ++ spell gap) y) as [x' [y' Hwithin]].
    rewrite Hwithin, !above_app in loop. eexists. exists (above (oriented w) (above y' u)). repeat split; eauto.
    clear. induction x'; simpl; [constructor | apply (inside _ _ []); auto].
  Qed.
End Transport.
