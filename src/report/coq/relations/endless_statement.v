(* An infinite sequence of such steps starts at the term. *)
CoInductive endless (next : term -> term -> Prop) : term -> Prop :=
| goes_on t u : next t u -> endless next u -> endless next t.

