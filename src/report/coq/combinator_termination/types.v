(* Simple types, by Tait's method: a type says what a normal form may be applied to, and what then returns. *)

Inductive type := Any (a : nat) | Halts | To (argument result : type).
Inductive subject := Constant (name : string) | Apply (function argument : nat).

Fixpoint same_type (t u : type) : bool :=
  match t, u with
  | Any a, Any b => a =? b
  | Halts, Halts => true
  | To t1 t2, To u1 u2 => same_type t1 u1 && same_type t2 u2
  | _, _ => false
  end.

Fixpoint fill (values : nat -> type) (t : type) : type :=
  match t with Any a => values a | Halts => Halts | To t u => To (fill values t) (fill values u) end.

Fixpoint value_of (general special : type) (a : nat) : option type :=
  match general, special with
  | Any b, _ => if a =? b then Some special else None
  | To t1 t2, To u1 u2 => match value_of t1 u1 a with None => value_of t2 u2 a | found => found end
  | _, _ => None
  end.

Definition gives (known wanted : type) : bool :=
  same_type wanted Halts ||
  same_type wanted (fill (fun a => match value_of known wanted a with Some t => t | None => Halts end) known).

Lemma same_type_sound t : forall u, same_type t u = true -> t = u.
Proof.
  induction t; intros []; simpl; try easy; intro H; [apply Nat.eqb_eq in H; congruence | split_up; f_equal; auto].
Qed.

Section Types.
  Variables (defs : table) (spare : string).
  Notation missing := (missing defs).
  Notation eval := (eval defs spare).
  Notation arg := (arg spare).
  Notation body := (body defs).

  (* Returns the types of the arguments that it has not used. *)
  Fixpoint has (known : list (shape * type)) (given : list type) (t : shape) (wanted : type) (arguments : list type) :=
    match t, arguments with
    | V x, _ => if same_type wanted Halts || same_type wanted (nth x given Halts) then Some arguments else None
    | C _, _ => if existsb (fun '(u, own) => equal u t && gives own wanted) known then Some arguments else None
    | A f a, used :: rest =>
        match has known given f (To used wanted) rest with Some rest => has known given a used rest | None => None end
    | _, _ => None
    end.

  Fixpoint takes known (n : nat) (given : list type) (right : shape) (wanted : type) (arguments : list type) : bool :=
    match n, wanted with
    | 0, _ => if has known given right wanted arguments then true else false
    | S n, To first rest => takes known n (first :: given) right rest arguments
    | _, _ => same_type wanted Halts
    end.

  Definition follows (known : list (shape * type)) (typing : subject * type * list type) : option shape :=
    let earlier i := nth_error known (length known - S i) in
    match typing with
    | (Constant c, wanted, arguments) =>
        match missing (C c) with
        | Some n => if takes known n [] (body (C c)) wanted arguments then Some (C c) else None
        | None => Some (C c)
        end
    | (Apply i j, wanted, [used]) =>
        match earlier i, earlier j with
        | Some (f, first), Some (a, second) =>
            if gives first (To used wanted) && gives second used then Some (A f a) else None
        | _, _ => None
        end
    | _ => None
    end.

  Fixpoint typed (known : list (shape * type)) (typings : list (subject * type * list type)) (t : shape) : bool :=
    match typings, known with
    | typing :: later, _ =>
        match follows known typing with Some u => typed ((u, snd (fst typing)) :: known) later t | None => false end
    | [], (u, _) :: _ => equal u t
    | [], [] => false
    end.

  Definition applies (f a v : shape) : Prop :=
    missing f <> Some 1 /\ v = A f a \/ missing f = Some 1 /\ eval (arg (A f a)) (body f) v.

  Fixpoint means (base : nat -> shape -> Prop) (t : type) (v : shape) : Prop :=
    match t with
    | Any a => missing v = None \/ base a v
    | Halts => True
    | To t u => forall a, means base t a -> exists w, applies v a w /\ means base u w
    end.

  Definition returns base s t wanted : Prop := exists v, eval s t v /\ means base wanted v.
  Definition valid (typing : shape * type) : Prop := forall base s, returns base s (fst typing) (snd typing).

  Lemma free_has_every_type base t : forall v, missing v = None -> means base t v.
  Proof.
    induction t; simpl; auto. intros v M a _. exists (A v a).
    split; [left; rewrite M; easy | apply IHt2; simpl; rewrite M; easy].
  Qed.

  Lemma means_fill base values t : forall v,
    means base (fill values t) v <-> means (fun a => means base (values a)) t v.
  Proof.
    induction t; simpl; intro v; [intuition auto using free_has_every_type | easy |].
    split; intros H a Ha; apply IHt1, H in Ha; destruct Ha as [w [? ?]]; exists w; split; auto; apply IHt2; auto.
  Qed.

  Lemma gives_sound base s t own wanted : valid (t, own) -> gives own wanted = true -> returns base s t wanted.
  Proof.
    intros H E. apply orb_prop in E as [E | E]; apply same_type_sound in E; rewrite E.
    - destruct (H base s) as [v [? _]]. exists v. easy.
    - set (values := fun a : nat => _). destruct (H (fun a => means base (values a)) s) as [v [? ?]].
      exists v. rewrite means_fill. auto.
  Qed.

  Lemma returns_apply base s t u used wanted :
    returns base s t (To used wanted) -> returns base s u used -> returns base s (A t u) wanted.
  Proof.
    intros [f [? H]] [a [? Ha]]. destruct (H _ Ha) as [v [[[? ->] | [? ?]] ?]]; eexists;
      (split; [| eassumption]); [apply of_waiting | eapply of_redex]; eauto.
  Qed.

  Lemma has_sound base s known given : Forall valid known -> (forall x, means base (nth x given Halts) (s x)) ->
    forall t wanted arguments rest, has known given t wanted arguments = Some rest -> returns base s t wanted.
  Proof.
    intros K G. induction t; simpl; intros wanted arguments rest H.
    - destruct (_ || _) eqn:E; [| discriminate]. exists (s x). split; [constructor |].
      apply orb_prop in E as [E | E]; apply same_type_sound in E; rewrite E; easy.
    - destruct (existsb _ _) eqn:E; [| discriminate]. apply existsb_exists in E as [[u own] [? E]].
      apply andb_prop in E as [E ?]. apply equal_sound in E. subst. rewrite Forall_forall in K. eauto using gives_sound.
    - destruct arguments; [discriminate |]. destruct (has _ _ t1 _ _) eqn:?; [eauto using returns_apply | discriminate].
  Qed.

  Lemma takes_sound base known arguments : Forall valid known -> forall n f given wanted,
    missing f = Some (S n) -> (forall x, means base (nth x given Halts) (arg f x)) ->
    takes known (S n) given (body f) wanted arguments = true -> means base wanted f.
  Proof.
    intro K. induction n; intros f given [| | first rest] M G H; try easy; intros a Ha;
      assert (forall x, means base (nth x (first :: given) Halts) (arg (A f a) x)) by (intros []; simpl; auto).
    - simpl in H. destruct (has _ _ _ _ _) eqn:E; [| discriminate]. eapply has_sound in E as [v [? ?]]; eauto.
      exists v. unfold applies. auto.
    - exists (A f a). split; [left; rewrite M; easy |]. eapply IHn; eauto. apply missing_function, M.
  Qed.

  Lemma follows_sound known typing t : Forall valid known -> follows known typing = Some t -> valid (t, snd (fst typing)).
  Proof.
    intros K H base s. destruct typing as [[[c | i j] wanted] arguments]; unfold follows in H; cbn [fst snd].
    - assert (forall s x, means base (nth x [] Halts) (s x)) by (intros ? []; easy).
      destruct (missing (C c)) as [n |] eqn:M; [destruct (takes _ _ _ _ _ _) eqn:E |]; inversion H; [destruct n |].
      + simpl takes in E. destruct (has _ _ _ _ _) eqn:E'; [| discriminate].
        eapply (has_sound base (blank spare)) in E' as [v [? ?]]; auto. exists v. auto using of_definition.
      + exists (C c). split; [apply of_constant; congruence | eapply takes_sound; eauto].
      + exists (C c). split; [apply of_constant; congruence | auto using free_has_every_type].
    - destruct arguments as [| used [|]]; try discriminate.
      destruct (nth_error known (_ - S i)) as [[f ?] |] eqn:F; [| discriminate].
      destruct (nth_error known (_ - S j)) as [[a ?] |] eqn:G; [| discriminate].
      destruct (_ && _) eqn:E; inversion H. split_up. rewrite Forall_forall in K. apply nth_error_In in F, G.
      eapply returns_apply; eapply gives_sound; eauto.
  Qed.

  Theorem typed_halts typings t : missing (C spare) <> Some 0 -> typed [] typings t = true -> halts defs spare t.
  Proof.
    intro waits. generalize (Forall_nil valid). generalize (@nil (shape * type)).
    induction typings as [| typing later IH]; simpl; intros known K H.
    - destruct K as [| [u own] ? Hu _]; [discriminate |]. apply equal_sound in H. subst.
      destruct (Hu (fun _ _ => True) (blank spare)) as [v [? _]]. eapply evaluation_halts; eauto.
    - destruct (follows known typing) eqn:E; [| discriminate]. eapply IH, H. eauto using follows_sound.
  Qed.
End Types.
