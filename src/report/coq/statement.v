Local Set Warnings "-deprecated,-deprecated-from-Coq,-register-all".
From Coq Require Import String Bool Arith List.
Import ListNotations.

(** * Part 1: rewriting *)

Inductive term := Var (x : string) | Fun (f : string) (args : list term).

Fixpoint subst (s : string -> term) (t : term) : term :=
  match t with
  | Var x => s x
  | Fun f args => Fun f (map (subst s) args)
  end.

Inductive step (rules : list (term * term)) : term -> term -> Prop :=
| at_root l r s : In (l, r) rules -> step rules (subst s l) (subst s r)
| in_argument f before t u after :
    step rules t u -> step rules (Fun f (before ++ t :: after)) (Fun f (before ++ u :: after)).

(* Zero or more steps. *)
Inductive reduces (rules : list (term * term)) (t : term) : term -> Prop :=
| no_step : reduces rules t t
| one_more u v : reduces rules t u -> step rules u v -> reduces rules t v.

(* The term has an infinite reduction. *)
CoInductive diverges (rules : list (term * term)) : term -> Prop :=
| by_step t u : step rules t u -> diverges rules u -> diverges rules t.

