(** ** Match-bounds on forward closures

    Each letter carries its room, which is the top height less its own. *)

Definition marked := list (string * nat).
Definition letters : marked -> word := map fst.
Definition mark (room : nat) : word -> marked := map (fun a => (a, room)).
Definition most : marked -> nat := fold_right (fun a => Nat.max (snd a)) 0.

Lemma letters_app x y : letters (x ++ y) = letters x ++ letters y.
Proof. apply map_app. Qed.

Lemma letters_mark room w : letters (mark room w) = w.
Proof. induction w; simpl; congruence. Qed.

Lemma letters_split x v w : letters x = v ++ w -> exists y z, x = y ++ z /\ letters y = v /\ letters z = w.
Proof. apply map_eq_app. Qed.

(* A step is in the left part, or in the right part, or across the border. *)
Lemma step_in_parts R w w' : rewrites R w w' -> forall p q, w = p ++ q ->
  (exists p', rewrites R p p' /\ w' = p' ++ q) \/ (exists q', rewrites R q q' /\ w' = p ++ q') \/
  exists u a l b l' r v, In ((a :: l) ++ b :: l', r) R /\ p = u ++ a :: l /\ q = (b :: l') ++ v /\ w' = (u ++ r) ++ v.
Proof.
  intros [u l r v I] p q E. apply app_eq_app in E as [m [[-> ->] | [-> E]]].
  { right. left. exists (m ++ r ++ v). now rewrite <- app_assoc. }
  apply app_eq_app in E as [n [[-> ->] | [-> ->]]].
  2: { left. exists (u ++ r ++ n). now rewrite <- !app_assoc. }
  destruct m as [| a m]; [| destruct n as [| b n]].
  - right. left. exists (r ++ v). rewrite app_nil_r. split; [now apply (in_context R []) | easy].
  - left. exists (u ++ r). pose proof (in_context R u _ r [] I) as H. rewrite !app_nil_r in H. now rewrite app_assoc.
  - right. right. exists u, a, m, b, n, r, v. now rewrite (app_assoc u r).
Qed.

(* A step with room trades a letter for at most `k` that have less. *)
Fixpoint worth (k room : nat) : nat := match room with 0 => 0 | S n => S (k * worth k n) end.
Definition total (k : nat) : marked -> nat := fold_right (fun a => Nat.add (worth k (snd a))) 0.

Lemma total_app k x y : total k (x ++ y) = total k x + total k y.
Proof. induction x as [| a x IH]; simpl; [| rewrite IH, Nat.add_assoc]; reflexivity. Qed.

Lemma total_mark k room w : total k (mark room w) = length w * worth k room.
Proof. induction w; simpl; congruence. Qed.

Lemma total_most k x : worth k (most x) <= total k x.
Proof. induction x as [| a x IH]; simpl; [easy |]. apply Nat.max_case; lia. Qed.

Section Language.
  Variables (R kept : system) (L : marked -> Prop).
  Hypothesis right_sides : forall l r, In (l, r) R -> l <> [] /\ exists room, L (mark room r).
  Hypothesis rewriting : forall u x v r, In (letters x, r) R -> L (u ++ x ++ v) ->
    L (u ++ mark (pred (most x)) r ++ v) /\ (most x = 0 -> In (letters x, r) kept).
  Hypothesis extending : forall u a x b l r, In (letters (a :: x) ++ b :: l, r) R -> L (u ++ a :: x) ->
    exists room, L (u ++ mark room r).
  Hypothesis kept_end : all_end kept.

  Let k := list_max (map (fun rule : word * word => length (snd rule)) R).

  Lemma marked_step x w : L x -> rewrites R (letters x) w ->
    exists y, L y /\ letters y = w /\ (total k y < total k x \/ total k y <= total k x /\ rewrites kept (letters x) w).
  Proof.
    intros Lx H. remember (letters x) as w0 eqn:E. destruct H as [u l r v I]. symmetry in E.
    apply letters_split in E as (xu & x' & -> & <- & E). apply letters_split in E as (xl & xv & -> & <- & <-).
    destruct (rewriting _ _ _ _ I Lx) as [Ly K]. eexists. split; [exact Ly |].
    rewrite !letters_app, letters_mark, !total_app, total_mark. split; [easy |].
    pose proof (total_most k xl) as M. destruct (most xl) as [| n]; simpl in *.
    - right. split; [lia | constructor; auto].
    - assert (B : length r <= k).
      { pose proof (proj1 (list_max_le _ k) (le_n k)) as F. rewrite Forall_map, Forall_forall in F. exact (F _ I). }
      apply (Nat.mul_le_mono_r _ _ (worth k n)) in B. left. lia.
  Qed.

  Lemma language_ends x : L x -> ends R (letters x).
  Proof.
    generalize (le_n (total k x)). generalize (total k x) at 2. intro n. revert x. induction (lt_wf n) as [n _ IHn].
    intro x. remember (letters x) as w eqn:E. revert x E. induction (kept_end w) as [w _ IHw].
    intros x -> B Lx. constructor. intros w H. destruct (marked_step x w Lx H) as (y & Ly & <- & [F | [F S]]).
    - apply (IHn (total k y)); [lia | easy | easy].
    - apply (IHw _ S y); [easy | lia | easy].
  Qed.

  (* Steps can reach into a word that terminates only finitely often. *)
  Lemma followed_ends w : ends R w -> forall p q x, w = p ++ q -> L x -> ends R (letters x ++ q).
  Proof.
    induction 1 as [w _ IHw]. intros p q. revert p. induction q as [q IHq] using (induction_ltof1 _ (@length _)).
    intros p x -> Lx. pose proof (language_ends x Lx) as H. remember (letters x) as s eqn:E. revert x E Lx.
    induction H as [s _ IHs]. intros x -> Lx. constructor. intros w H.
    destruct (step_in_parts _ _ _ H _ _ eq_refl)
      as [(s & S & ->) | [(q' & S & ->) | (u & a & l & b & l' & r & v & I & E & -> & ->)]].
    - destruct (marked_step x s Lx S) as (y & Ly & <- & _). now apply (IHs _ S y).
    - now apply (IHw _ (rewrites_after R p _ _ S) p).
    - apply letters_split in E as (xu & [| xa xl] & -> & <- & E); [discriminate |]. rewrite <- E in I.
      destruct (extending _ _ _ _ _ _ I Lx) as [room Ly]. rewrite <- (letters_mark room r), <- letters_app.
      apply IHq with (p := p ++ b :: l'); [| apply app_assoc | easy]. unfold ltof. rewrite app_length. simpl. lia.
  Qed.

  (* Dershowitz, 1981. *)
  Lemma closures_suffice : all_end R.
  Proof.
    intro w. induction w as [| a w IH].
    - constructor. intros w H. remember [] as e eqn:E in H. destruct H as [u l r v I].
      apply app_eq_nil in E as [_ E]. apply app_eq_nil in E as [E _]. now destruct (right_sides _ _ I).
    - induction IH as [w Hw IH]. constructor. intros w' H. remember (a :: w) as e eqn:E in H.
      destruct H as [[| b u] l r v I]; [| injection E as -> <-; apply IH; now constructor].
      destruct (right_sides _ _ I) as [N [room Lr]], l as [| b l]; [easy |]. injection E as _ <-.
      rewrite <- (letters_mark room r). exact (followed_ends _ (Acc_intro _ Hw) l v _ eq_refl Lr).
  Qed.
End Language.

(* A list of values for each state. *)
Inductive table (A : Type) := Leaf | Node (even : table A) (here : list A) (odd : table A).
Arguments Leaf {A}.
Arguments Node {A}.

Fixpoint get {A} (t : table A) (q : positive) : list A :=
  match t with
  | Leaf => []
  | Node even here odd => match q with xH => here | xO q => get even q | xI q => get odd q end
  end.

Fixpoint put {A} (q : positive) (x : A) (t : table A) : table A :=
  match q, t with
  | xH, Leaf => Node Leaf [x] Leaf
  | xO q, Leaf => Node (put q x Leaf) [] Leaf
  | xI q, Leaf => Node Leaf [] (put q x Leaf)
  | xH, Node even here odd => Node even (x :: here) odd
  | xO q, Node even here odd => Node (put q x even) here odd
  | xI q, Node even here odd => Node even here (put q x odd)
  end.

Lemma get_put {A} (x y : A) q : forall t p, In y (get (put q x t) p) -> (q, x) = (p, y) \/ In y (get t p).
Proof.
  induction q as [q IH | q IH |]; intros [| even here odd] [p | p |]; simpl; auto; intro H;
    try (apply IH in H as [[= -> ->] | H]; auto); destruct H as [-> | H]; auto.
Qed.

Definition tabulate {A} : list (positive * A) -> table A := fold_right (fun '(q, x) => put q x) Leaf.

Lemma get_tabulate {A} (x : A) q entries : In x (get (tabulate entries) q) -> In (q, x) entries.
Proof. induction entries as [| [p y] entries IH]; simpl; [easy |]. intro H. apply get_put in H as [H | H]; auto. Qed.

(* A state that a walk has reached, and the most room on its way. *)
Definition walk := (positive * nat)%type.
(* The first state, the last state, and the room of the letters between them. *)
Definition chain := (positive * positive * nat)%type.

Section Automaton.
  (* A letter leads from a state to the next one. *)
  Variables (reads : table (string * nat)) (moves : table positive) (is_final : positive -> bool) (fuel : nat).

  Inductive accepts : positive -> marked -> Prop :=
  | by_end q : is_final q = true -> accepts q []
  | by_move q q' x : In q' (get moves q) -> accepts q' x -> accepts q x
  | by_letter q a x : In a (get reads q) -> accepts (Pos.succ q) x -> accepts q (a :: x).

  Lemma accepts_split a x u q : accepts q (u ++ a :: x) ->
    exists p, In a (get reads p) /\ accepts (Pos.succ p) x /\ forall y, accepts p y -> accepts q (u ++ y).
  Proof.
    intro A. remember (u ++ a :: x) as z eqn:E. revert u E. induction A as [| q q' z M _ IH | q b z I A IH]; intros u E.
    - now destruct u.
    - destruct (IH u E) as (p & ? & ? & ?). exists p. eauto using by_move.
    - destruct u as [| c u]; injection E as -> ->; [now exists q |].
      destruct (IH u eq_refl) as (p & ? & ? & ?). exists p. simpl. auto using by_letter.
  Qed.

  Fixpoint close (fuel : nat) (open : list walk) (seen : table nat) (all : list walk) : option (list walk) :=
    match open, fuel with
    | [], _ => Some all
    | _, 0 => None
    | (q, m) :: open, S fuel =>
      if existsb (Nat.eqb m) (get seen q) then close fuel open seen all
      else close fuel (map (fun p => (p, m)) (get moves q) ++ open) (put q m seen) ((q, m) :: all)
    end.

  Definition moves_within (some all : list walk) := forall q m p, In (q, m) some -> In p (get moves q) -> In (p, m) all.

  Lemma close_sound result n : forall open seen all, close n open seen all = Some result ->
    (forall q m, In m (get seen q) -> In (q, m) all) -> moves_within all (open ++ all) ->
    incl (open ++ all) result /\ moves_within result result.
  Proof.
    induction n as [| n IH]; intros [| [q m] open] seen all H S M; simpl in H; try discriminate;
      try (injection H as <-; split; [apply incl_refl | exact M]).
    destruct (existsb _ _) eqn:E.
    - apply existsb_exists in E as (m' & I & E). apply Nat.eqb_eq in E as <-.
      assert (J : incl (((q, m) :: open) ++ all) (open ++ all)) by (intros w [<- | W]; auto using in_or_app).
      apply IH in H as [H C]; [split; [exact (incl_tran J H) | easy] | easy |]. intros ? ? ? ? ?. eapply J, M; eauto.
    - assert (J : incl (((q, m) :: open) ++ all) ((map (fun p => (p, m)) (get moves q) ++ open) ++ (q, m) :: all)).
      { intro w. rewrite !in_app_iff. simpl. tauto. }
      apply IH in H as [H C]; [split; [exact (incl_tran J H) | easy] | |].
      + intros p m' I. apply get_put in I as [I | I]; simpl; auto.
      + intros q' m' p [[= <- <-] | I] P; [| eapply J, M; eauto].
        do 2 (apply in_or_app; left). exact (in_map (fun p => (p, m)) _ _ P).
  Qed.

  Lemma after_moves walks all q m x : close fuel walks Leaf [] = Some all -> In (q, m) walks -> accepts q x ->
    exists p, In (p, m) all /\
      match x with [] => is_final p = true | a :: x => In a (get reads p) /\ accepts (Pos.succ p) x end.
  Proof.
    intros H I A. apply close_sound in H as [H C]; [| easy | easy]. rewrite app_nil_r in H. apply H in I.
    induction A; eauto.
  Qed.

  Definition read (a : string) : list walk -> list walk :=
    flat_map (fun '(q, m) =>
      flat_map (fun '(b, room) => if String.eqb b a then [(Pos.succ q, Nat.max m room)] else []) (get reads q)).

  Lemma read_complete walks q m a :
    In (q, m) walks -> In a (get reads q) -> In (Pos.succ q, Nat.max m (snd a)) (read (fst a) walks).
  Proof.
    intros W I. apply in_flat_map. exists (q, m). split; [easy |]. apply in_flat_map. exists a. split; [easy |].
    destruct a. simpl. rewrite String.eqb_refl. now left.
  Qed.

  (* Follows the walks along the rest of a left side. *)
  Fixpoint follow (may_extend : bool) (may_end : walk -> bool) (rest : word) (walks : list walk) : bool :=
    match rest with
    | [] => forallb may_end walks
    | a :: rest =>
      match close fuel walks Leaf [] with
      | None => false
      | Some all => (if may_extend then true else forallb (fun '(q, _) => negb (is_final q)) all)
                    && follow may_extend may_end rest (read a all)
      end
    end.

  Lemma follow_along may_extend may_end rest v x : forall walks q m,
    follow may_extend may_end (letters x ++ rest) walks = true -> In (q, m) walks -> accepts q (x ++ v) ->
    exists walks p, follow may_extend may_end rest walks = true /\ In (p, Nat.max m (most x)) walks /\ accepts p v.
  Proof.
    induction x as [| a x IH]; simpl; intros walks q m F I A; [rewrite Nat.max_0_r; eauto |].
    destruct (close _ _ _ _) as [all |] eqn:C; [| discriminate]. apply andb_prop in F as [_ F].
    destruct (after_moves _ _ _ _ _ C I A) as (p & W & J & B). rewrite Nat.max_assoc.
    exact (IH _ _ _ F (read_complete _ _ _ _ W J) B).
  Qed.

  Definition moves_to (q p : positive) : bool := existsb (Pos.eqb p) (get moves q).

  Lemma moves_to_sound q p x : moves_to q p = true -> accepts p x -> accepts q x.
  Proof. intro H. apply existsb_exists in H as (p' & I & E). apply Pos.eqb_eq in E as <-. now apply by_move. Qed.

  Fixpoint spells (r : word) (first last : positive) (room : nat) : bool :=
    match r with
    | [] => Pos.eqb first last
    | a :: r => if existsb (fun '(b, n) => String.eqb b a && Nat.eqb n room) (get reads first)
                then spells r (Pos.succ first) last room else false
    end.

  Lemma spells_sound last room v r : forall first,
    spells r first last room = true -> accepts last v -> accepts first (mark room r ++ v).
  Proof.
    induction r as [| a r IH]; simpl; intros first H A; [now apply Pos.eqb_eq in H as -> |].
    destruct (existsb _ _) eqn:E; [| discriminate]. apply existsb_exists in E as ([b n] & I & E).
    apply andb_prop in E as [E N]. apply String.eqb_eq in E as ->. apply Nat.eqb_eq in N as ->. auto using by_letter.
  Qed.

  Definition ends_final : list chain -> bool := existsb (fun '(_, last, _) => is_final last).

  Definition is_rewritten (is_kept : bool) (entered : list chain) '((q, m) : walk) : bool :=
    (is_kept || negb (Nat.eqb m 0)) &&
    existsb (fun '(_, last, room) => if Nat.eqb room (pred m) then moves_to last q else false) entered.

  (* The states that enter the same chains are tested together. *)
  Fixpoint by_groups (test : list chain -> list positive -> bool) (chains entered : list chain) starts :=
    match starts, chains with
    | [], _ => true
    | _, [] => test entered starts
    | _, c :: chains =>
      let enters q := moves_to q (fst (fst c)) in
      by_groups test chains (c :: entered) (filter enters starts) &&
      by_groups test chains entered (filter (fun q => negb (enters q)) starts)
    end.

  Lemma by_groups_sound test q chains : forall entered starts,
    by_groups test chains entered starts = true -> In q starts ->
    exists some group, test some group = true /\ In q group /\
      forall c, In c some -> In c entered \/ In c chains /\ moves_to q (fst (fst c)) = true.
  Proof.
    induction chains as [| c chains IH]; intros entered [| p starts] H I; try easy; [eauto 6 |].
    cbn [by_groups] in H. apply andb_prop in H as [Y N].
    destruct (moves_to q (fst (fst c))) eqn:E; [apply IH in Y as H | apply IH in N as H];
      try (apply filter_In; now rewrite E); destruct H as (some & group & T & G & H); exists some, group;
      repeat split; trivial; intros d D; destruct (H d D) as [J | [J M]]; simpl; auto.
    destruct J as [<- | J]; auto.
  Qed.

  Variables (readers : list (positive * (string * nat))) (chains : list (word * chain)).
  Hypothesis all_readers : forall q a, In a (get reads q) -> In (q, a) readers.

  Definition chains_of (r : word) : list chain :=
    filter (fun '(first, last, room) => spells r first last room) (map snd (filter (fun c => equal (fst c) r) chains)).

  Definition is_closed (kept : system) '((l, r) : word * word) : bool :=
    match l with
    | [] => false
    | a :: rest =>
      let is_kept := has kept l r in
      let test entered starts :=
        follow (ends_final entered) (is_rewritten is_kept entered) rest (read a (map (fun q => (q, 0)) starts)) in
      ends_final (chains_of r) &&
      by_groups test (chains_of r) [] (map fst (filter (fun '(_, (b, _)) => String.eqb b a) readers))
    end.

  Lemma closed_along kept a x rest r q v :
    is_closed kept (letters (a :: x) ++ rest, r) = true -> In a (get reads q) -> accepts (Pos.succ q) (x ++ v) ->
    exists entered walks p,
      follow (ends_final entered) (is_rewritten (has kept (letters (a :: x) ++ rest) r) entered) rest walks = true /\
      In (p, most (a :: x)) walks /\ accepts p v /\
      forall first last room y, In (first, last, room) entered -> accepts last y -> accepts q (mark room r ++ y).
  Proof.
    intros C I A. apply andb_prop in C as [_ C]. apply (by_groups_sound _ q) in C as (entered & group & F & G & E).
    - apply (in_map (fun q => (q, 0))) in G.
      destruct (follow_along _ _ _ _ _ _ _ _ F (read_complete _ _ _ _ G I) A) as (walks & p & F' & W & B).
      exists entered, walks, p. repeat split; trivial. intros first last room y J Y.
      destruct (E _ J) as [[] | [K M]]. apply filter_In in K as [_ K].
      exact (moves_to_sound _ _ _ M (spells_sound _ _ _ _ _ K Y)).
    - apply (in_map fst _ (q, a)), filter_In. split; [auto |]. destruct a. apply String.eqb_refl.
  Qed.

  Lemma closed_sound kept R : forallb (is_closed kept) R = true -> all_end kept -> all_end R.
  Proof.
    intro C. rewrite forallb_forall in C. apply closures_suffice with (L := fun x => exists q, accepts q x).
    - intros [| a l] r I; apply C in I; [discriminate |]. split; [easy |]. apply andb_prop in I as [I _].
      apply existsb_exists in I as ([[first last] room] & I & F). apply filter_In in I as [_ I].
      exists room, first. rewrite <- app_nil_r. eauto using spells_sound, by_end.
    - intros u [| a x] v r I [q0 A]; apply C in I; [discriminate |]. apply accepts_split in A as (q & J & A & U).
      rewrite <- (app_nil_r (letters _)) in I.
      destruct (closed_along _ _ _ _ _ _ _ I J A) as (entered & walks & p & F & W & B & E). rewrite app_nil_r in F.
      apply (proj1 (forallb_forall _ _) F), andb_prop in W as [K W].
      apply existsb_exists in W as ([[first last] room] & W & M). split.
      + destruct (Nat.eqb_spec room (pred (most (a :: x)))) as [<- |]; [| discriminate].
        exists q0. eauto using moves_to_sound.
      + intro Z. rewrite Z, orb_false_r in K. now apply has_sound.
    - intros u a x b l r I [q0 A]. apply C in I. apply accepts_split in A as (q & J & A & U). rewrite <- app_nil_r in A.
      destruct (closed_along _ _ _ _ _ _ _ I J A) as (entered & walks & p & F & W & B & E). cbn [follow] in F.
      destruct (close _ _ _ _) as [all |] eqn:K; [| discriminate]. apply andb_prop in F as [F _].
      destruct (after_moves _ _ _ _ _ K W B) as (p' & P & Z). destruct (ends_final entered) eqn:X.
      + apply existsb_exists in X as ([[first last] room] & X & Y). exists room, q0. apply U.
        rewrite <- app_nil_r. eauto using by_end.
      + apply (proj1 (forallb_forall _ _) F) in P. now rewrite Z in P.
  Qed.
End Automaton.

(* A path spells the right side of the rule at this place. States count from 0, path after path. *)
Inductive path := Path (rule height : N) (from to : list N).

Fixpoint along (q : positive) (x : marked) : list (positive * (string * nat)) :=
  match x with [] => [] | a :: x => (q, a) :: along (Pos.succ q) x end.

Fixpoint lay_out (R : system) (top : nat) (first : positive) (paths : list path) : list (word * chain * path) :=
  match paths with
  | [] => []
  | Path rule height _ _ as p :: paths =>
    let r := snd (nth (N.to_nat rule) R ([], [])) in
    let last := fold_left (fun q _ => Pos.succ q) r first in
    (r, (first, last, top - N.to_nat height), p) :: lay_out R top (Pos.succ last) paths
  end.

(* Nothing depends on how the automaton is built: `is_closed` tests all that it needs. *)
Definition is_bounded (top : nat) (paths : list path) (kept R : system) : bool :=
  let laid := lay_out R top 1 paths in
  let readers := flat_map (fun '(r, (first, _, room), _) => along first (mark room r)) laid in
  let moves := flat_map (fun '(_, (first, last, _), Path _ _ from to) =>
    map (fun q => (N.succ_pos q, first)) from ++ map (fun q => (last, N.succ_pos q)) to) laid in
  let finals := tabulate (map (fun '(_, (_, last, room), _) => (last, Nat.eqb room top)) laid) in
  let fuel := S top * (length laid + length readers + length moves) in
  let is_final q := hd false (get finals q) in
  forallb (is_closed (tabulate readers) (tabulate moves) is_final fuel readers (map fst laid) kept) R.

(** ** A proof is a list of processors *)

(* `kept` has the places of the rules that stay, from 0. *)
Inductive processor :=
| Reverse
| Drop (shorter : system)
| Weigh (weights : list (string * N)) (kept : list N)
| Closures (top : N) (paths : list path) (kept : list N).

Definition pick (R : system) : list N -> system := map (fun place => nth (N.to_nat place) R ([], [])).

Fixpoint check (proof : list processor) (R : system) : bool :=
  match proof with
  | [] => match R with [] => true | _ => false end
  | Reverse :: rest => check rest (mirror R)
  | Drop shorter :: rest => covers shorter R && check rest shorter
  | Weigh weights kept :: rest => lighter weights (pick R kept) R && check rest (pick R kept)
  | Closures top paths kept :: rest => is_bounded (N.to_nat top) paths (pick R kept) R && check rest (pick R kept)
  end.

Lemma check_words proof : forall R, check proof R = true -> all_end R.
Proof.
  induction proof as [| [] rest IH]; intros R H; cbn [check] in H; try apply andb_prop in H as [C H].
  - destruct R; [| discriminate]. constructor. now intros ? [].
  - auto using mirror_sound.
  - eauto using covers_sound.
  - eauto using lighter_sound.
  - exact (closed_sound _ _ _ _ _ _ (fun q a => get_tabulate a q _) _ _ C (IH _ H)).
Qed.

Theorem check_sound rules proof : forallb is_string_rule rules && check proof (spelled rules) = true ->
  forall t, Acc (fun next t => step rules t next) t.
Proof. intro H. apply andb_prop in H as [S H]. exact (terms_halt rules S (check_words _ _ H)). Qed.
