(* Any steps, and then one by a strict rule. *)
Definition relative_step (strict rules : list (term * term)) (t v : term) :=
  exists u, reduces rules t u /\ step strict u v.

