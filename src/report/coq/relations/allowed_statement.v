(* Arguments are counted from 0. *)
Inductive relation := Innermost | Outermost | ContextSensitive (frozen : list (string * nat)).

Definition redex (rules : list (term * term)) (t : term) := exists l r s, In (l, r) rules /\ t = subst s l.
Definition normal (rules : list (term * term)) (t : term) := forall u, ~ step rules t u.

Definition may_contract rewriting rules (t : term) : Prop :=
  match rewriting, t with
  | Innermost, Fun _ args => Forall (normal rules) args
  | _, _ => True
  end.

Definition may_enter rewriting rules (f : string) (args : list term) (place : nat) : Prop :=
  match rewriting with
  | Innermost => True
  | Outermost => ~ redex rules (Fun f args)
  | ContextSensitive frozen => ~ In (f, place) frozen
  end.

Inductive allowed_step rewriting (rules : list (term * term)) : term -> term -> Prop :=
| allowed_at_root l r s :
    In (l, r) rules -> may_contract rewriting rules (subst s l) -> allowed_step rewriting rules (subst s l) (subst s r)
| allowed_in_argument f before t u after :
    may_enter rewriting rules f (before ++ t :: after) (List.length before) -> allowed_step rewriting rules t u ->
    allowed_step rewriting rules (Fun f (before ++ t :: after)) (Fun f (before ++ u :: after)).

