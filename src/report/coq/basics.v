(** * Part 2: a checker, and the proof that it is sound *)

Lemma invariant_diverges rules (P : term -> Prop) :
  (forall t, P t -> exists u, step rules t u /\ P u) -> forall t, P t -> diverges rules t.
Proof.
  intro next. cofix forever. intros t H. destruct (next t H) as [u [Hstep Hu]].
  exact (by_step rules t u Hstep (forever u Hu)).
Qed.

Lemma term_induction (P : term -> Prop) :
  (forall x, P (Var x)) -> (forall f ts, Forall P ts -> P (Fun f ts)) -> forall t, P t.
Proof.
  intros Hvar Hfun. fix all 1. intros [x | f ts]; [apply Hvar | apply Hfun].
  induction ts; constructor; [apply all | assumption].
Qed.

Section Pairwise.
  Context {A B : Type} (test : A -> B -> bool).
  Fixpoint pairwise (xs : list A) (ys : list B) : bool :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => if test x y then pairwise xs ys else false
    | _, _ => false
    end.
End Pairwise.

Fixpoint same (t u : term) : bool :=
  match t, u with
  | Var x, Var y => String.eqb x y
  | Fun f ts, Fun g us => if String.eqb f g then pairwise same ts us else false
  | _, _ => false
  end.

Lemma same_sound t : forall u, same t u = true -> t = u.
Proof.
  induction t as [x | f ts IH] using term_induction; intros [y | g us]; simpl; try discriminate.
  - intro H. apply String.eqb_eq in H. congruence.
  - destruct (String.eqb_spec f g) as [<- |]; [| discriminate]. intro H. f_equal. revert us H.
    induction IH as [| t ts Ht _ IH]; intros [| u us]; simpl; try discriminate; auto.
    destruct (same t u) eqn:E; [| discriminate]. intro H. f_equal; auto.
Qed.

Fixpoint lookup {A} (x : string) (entries : list (string * A)) : option A :=
  match entries with
  | [] => None
  | (y, value) :: rest => if String.eqb x y then Some value else lookup x rest
  end.
