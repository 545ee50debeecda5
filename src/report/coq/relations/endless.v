Lemma invariant_endless (next : term -> term -> Prop) (P : term -> Prop) :
  (forall t, P t -> exists u, next t u /\ P u) -> forall t, P t -> endless next t.
Proof.
  intro onward. cofix forever. intros t H. destruct (onward t H) as [u [Hstep Hu]].
  exact (goes_on next t u Hstep (forever u Hu)).
Qed.

Lemma reduces_trans rules t u v : reduces rules t u -> reduces rules u v -> reduces rules t v.
Proof. intro H. induction 1; eauto using reduces. Qed.

