(* A loop with a strict step in it. *)

Lemma replay_reduces rules steps : forall t u, replay rules steps t = Some u -> reduces rules t u.
Proof.
  induction steps; intros t u H; [injection H as ->; constructor |].
  apply replay_first in H as [v [? ?]]. apply (reduces_trans _ _ v); eauto using reduces.
Qed.

Lemma reduces_inside rules s t t' u :
  reduces rules t t' -> contains (subst s t) u -> exists u', reduces rules u u' /\ contains (subst s t') u'.
Proof.
  intros H Hin. induction H as [| v w _ [u' [? Hv]] Hstep]; [eauto using reduces |].
  destruct (step_inside _ _ _ _ (step_subst _ s _ _ Hstep) Hv) as [u'' [? ?]]. eauto using reduces.
Qed.

Section RelativeLoop.
  Variables strict rules : list (term * term).
  Variable first : term.

  Definition leads_to_first steps position values (t : term) : bool :=
    match replay rules steps t with
    | Some last => if replace (subst (bind values) first) first position last then true else false
    | None => false
    end.

  Definition comes_round (t : term) := exists s u, reduces rules t u /\ contains (subst s first) u.

  Lemma leads_round steps position values t s u :
    leads_to_first steps position values t = true -> contains (subst s t) u -> comes_round u.
  Proof.
    unfold leads_to_first. destruct (replay rules steps t) as [last |] eqn:R; [| discriminate].
    destruct (replace _ first position last) eqn:E; [| discriminate]. intros _ Hin.
    apply (replace_sound rules) in E as [E _]. destruct (reduces_inside _ _ _ _ _ (replay_reduces _ _ _ _ R) Hin) as [v [? Hv]].
    apply (contains_subst _ _ _ _ E) in Hv. rewrite subst_twice in Hv. eexists _, v. eauto.
  Qed.

  (* The strict step names its rule by its place among the strict ones. *)
  Theorem relative_loop_sound lead lead_at lead_values before strict_step after position values start :
    same (subst Var start) start && leads_to_first lead lead_at lead_values start &&
    match replay rules before first with
    | Some t => match replay strict [strict_step] t with Some u => leads_to_first after position values u | None => false end
    | None => false
    end = true -> endless (relative_step strict rules) start.
  Proof.
    rewrite !andb_true_iff. intros [[Hsame Hlead] H].
    destruct (replay rules before first) as [t |] eqn:Hbefore; [| discriminate].
    destruct (replay strict _ t) as [u |] eqn:Hstrict; [| discriminate].
    apply replay_first in Hstrict as [? [Hstrict [= ->]]]. apply (invariant_endless _ comes_round).
    - intros v [s [w [Hw Hin]]]. destruct (reduces_inside _ _ _ _ _ (replay_reduces _ _ _ _ Hbefore) Hin) as [w' [? Ht]].
      destruct (step_inside _ _ _ _ (step_subst _ s _ _ Hstrict) Ht) as [next [? ?]].
      exists next. split; [exists w'; eauto using reduces_trans | eauto using leads_round].
    - apply (leads_round _ _ _ _ Var _ Hlead). rewrite (same_sound _ _ Hsame). constructor.
  Qed.
End RelativeLoop.
