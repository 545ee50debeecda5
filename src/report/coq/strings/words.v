(** ** Strings: a b is the term a(b(x)) *)

From Coq Require Import NArith Lia.

Definition word := list string.
Definition system := list (word * word).

Inductive rewrites (R : system) : word -> word -> Prop :=
| in_context u l r v : In (l, r) R -> rewrites R (u ++ l ++ v) (u ++ r ++ v).

Definition ends (R : system) : word -> Prop := Acc (fun next w => rewrites R w next).
Definition all_end (R : system) : Prop := forall w, ends R w.

Lemma rewrites_after R p w w' : rewrites R w w' -> rewrites R (p ++ w) (p ++ w').
Proof. intros [u l r v H]. rewrite !(app_assoc p u). now constructor. Qed.

Lemma ends_by_image R R' (f : word -> word) :
  (forall w w', rewrites R w w' -> rewrites R' (f w) (f w')) -> forall w, ends R' (f w) -> ends R w.
Proof.
  intros Hf w H. remember (f w) as x eqn:E. revert w E.
  induction H as [x _ IH]. intros w ->. constructor. intros w' H. exact (IH _ (Hf _ _ H) w' eq_refl).
Qed.

Definition equal : word -> word -> bool := pairwise String.eqb.

Lemma equal_sound v : forall w, equal v w = true -> v = w.
Proof.
  induction v as [| a v IH]; intros [| b w]; simpl; try discriminate; auto.
  destruct (String.eqb_spec a b) as [-> |]; [| discriminate]. intro H. f_equal. auto.
Qed.

Definition has (R : system) (l r : word) : bool :=
  existsb (fun '(l', r') => if equal l' l then equal r' r else false) R.

Lemma has_sound R l r : has R l r = true -> In (l, r) R.
Proof.
  intro H. apply existsb_exists in H as [[l' r'] [I H]]. destruct (equal l' l) eqn:E; [| discriminate].
  apply equal_sound in E, H. now subst.
Qed.

(** ** From strings to all terms. A term is a string on top of a core, which is no unary symbol *)

Fixpoint spine (t : term) : word := match t with Fun a [u] => a :: spine u | _ => [] end.
Fixpoint core (t : term) : term := match t with Fun a [u] => core u | _ => t end.

Definition is_string_rule '((l, r) : term * term) : bool :=
  match core l with Var x => same (core r) (Var x) | _ => false end.
Definition spelled : list (term * term) -> system := map (fun '(l, r) => (spine l, spine r)).

Lemma string_instance s x t :
  core t = Var x -> spine (subst s t) = spine t ++ spine (s x) /\ core (subst s t) = core (s x).
Proof.
  induction t as [y | f [| t [|]] IH] using term_induction; simpl; try discriminate.
  - now intros [= ->].
  - intro H. now destruct (Forall_inv IH H) as [-> ->].
Qed.

Section Terms.
  Variable rules : list (term * term).
  Hypothesis strings : forallb is_string_rule rules = true.
  Hypothesis words_end : all_end (spelled rules).

  Let halts := Acc (fun next t => step rules t next).
  Let in_list ts' ts := exists p t u q, ts = p ++ t :: q /\ ts' = p ++ u :: q /\ step rules t u.
  Let inside c' c := exists f ts ts', c = Fun f ts /\ c' = Fun f ts' /\ in_list ts' ts.

  Lemma step_in_spine_or_core t u : step rules t u ->
    rewrites (spelled rules) (spine t) (spine u) /\ core u = core t \/ spine u = spine t /\ inside (core u) (core t).
  Proof.
    induction 1 as [l r s I | f p t u q H IH].
    - left. pose proof (proj1 (forallb_forall _ _) strings _ I) as Hr. simpl in Hr.
      destruct (core l) as [x |] eqn:Hl; [| discriminate]. apply same_sound in Hr.
      destruct (string_instance s x l Hl) as [-> ->], (string_instance s x r Hr) as [-> ->].
      split; [| easy]. apply (in_context _ []). exact (in_map (fun '(l, r) => (spine l, spine r)) _ _ I).
    - assert (inside (Fun f (p ++ u :: q)) (Fun f (p ++ t :: q))).
      { do 3 eexists. repeat split. now exists p, t, u, q. }
      destruct p as [| ? [|]]; [destruct q | |]; try (right; split; [reflexivity | assumption]).
      simpl. destruct IH as [[IH E] | [E IH]]; [left | right]; split; trivial;
        [exact (rewrites_after _ [f] _ _ IH) | now f_equal].
  Qed.

  Lemma halts_by_core t : Acc inside (core t) -> halts t.
  Proof.
    intro H. remember (core t) as c eqn:Ec. revert t Ec. induction H as [c _ IHc]. intro t.
    remember (spine t) as w eqn:Ew. revert t Ew. induction (words_end w) as [w _ IHw].
    intros t -> ->. constructor. intros u H. destruct (step_in_spine_or_core t u H) as [[H1 H2] | [_ H2]].
    - now apply (IHw _ H1).
    - now apply (IHc _ H2).
  Qed.

  Lemma arguments_halt ts : Forall halts ts -> Acc in_list ts.
  Proof.
    induction 1 as [| t ts Ht _ Hts].
    - constructor. now intros ? ([|] & ? & ? & ? & E & _).
    - revert ts Hts. induction Ht as [t _ IHt]. induction 1 as [ts Hts IHts]. constructor.
      intros ? ([| a p] & t' & u & q & [= -> ->] & -> & H).
      + apply (IHt u H). now constructor.
      + apply IHts. now exists p, t', u, q.
  Qed.

  Lemma terms_halt t : halts t.
  Proof.
    apply halts_by_core. induction t as [x | f ts IH] using term_induction.
    - constructor. now intros ? (? & ? & ? & E & _).
    - assert (Acc inside (Fun f ts)).
      { apply (Forall_impl _ halts_by_core), arguments_halt in IH. induction IH as [ts _ IH].
        constructor. intros ? (? & ? & ts' & [= <- <-] & -> & H). auto. }
      destruct ts as [| t [|]]; try assumption. exact (Forall_inv IH).
  Qed.
End Terms.

(** ** Reversal *)

Definition mirror : system -> system := map (fun '(l, r) => (rev l, rev r)).

Lemma mirror_sound R : all_end (mirror R) -> all_end R.
Proof.
  intros H w. apply (ends_by_image R (mirror R) (@rev _)); [| apply H].
  intros ? ? [u l r v I]. rewrite !rev_app_distr, <- !app_assoc. constructor.
  exact (in_map (fun '(l, r) => (rev l, rev r)) _ _ I).
Qed.

(** ** Dropping letters that both sides share *)

Fixpoint shares (l' r' l r : word) : bool :=
  let v := skipn (length l') l in
  if if equal l (l' ++ v) then equal r (r' ++ v) else false then true else
  match l, r with
  | a :: l, b :: r => if String.eqb a b then shares l' r' l r else false
  | _, _ => false
  end.

Lemma shares_sound R l' r' l : In (l', r') R -> forall r, shares l' r' l r = true -> rewrites R l r.
Proof.
  intro I.
  assert (here : forall l r v, (if equal l (l' ++ v) then equal r (r' ++ v) else false) = true -> rewrites R l r).
  { intros x y v H. destruct (equal x _) eqn:E; [| discriminate]. apply equal_sound in E as ->, H as ->.
    now apply (in_context R []). }
  induction l as [| a l IH]; intro r; cbn [shares];
    destruct (if equal _ _ then _ else false) eqn:E; try discriminate; try (intros _; exact (here _ _ _ E)).
  destruct r as [| b r]; [easy |]. destruct (String.eqb_spec a b) as [-> |]; [| easy].
  intro H. apply (rewrites_after R [b]). auto.
Qed.

Definition covers (R' R : system) : bool := forallb (fun '(l, r) => existsb (fun '(l', r') => shares l' r' l r) R') R.

Lemma covers_sound R' R : covers R' R = true -> all_end R' -> all_end R.
Proof.
  intros C H w. apply (ends_by_image R R' (fun w => w)); [| apply H]. intros ? ? [u l r v I].
  apply (proj1 (forallb_forall _ _) C), existsb_exists in I as [[l' r'] [I S]].
  apply rewrites_after. destruct (shares_sound _ _ _ _ I _ S). rewrite <- !app_assoc. now constructor.
Qed.

(** ** Weights of letters *)

Definition weight (weights : list (string * N)) : word -> N :=
  fold_right (fun a => N.add (match lookup a weights with Some n => n | None => 0%N end)) 0%N.

Lemma weight_app weights v w : weight weights (v ++ w) = (weight weights v + weight weights w)%N.
Proof. induction v as [| a v IH]; simpl; [| rewrite IH, N.add_assoc]; reflexivity. Qed.

Definition lighter weights (R' R : system) : bool :=
  forallb (fun '(l, r) => match N.compare (weight weights r) (weight weights l) with
                          | Lt => true | Eq => has R' l r | Gt => false end) R.

Lemma lighter_sound weights R' R : lighter weights R' R = true -> all_end R' -> all_end R.
Proof.
  intros C H w. remember (weight weights w) as n eqn:E. revert w E. induction (N.lt_wf_0 n) as [n _ IHn].
  intro w. induction (H w) as [w _ IHw]. intros ->. constructor. intros w' S. destruct S as [u l r v I].
  apply (proj1 (forallb_forall _ _) C) in I. destruct (N.compare_spec (weight weights r) (weight weights l)).
  - apply IHw; [constructor; now apply has_sound | rewrite !weight_app; lia].
  - eapply IHn; [| reflexivity]. rewrite !weight_app. lia.
  - discriminate.
Qed.
