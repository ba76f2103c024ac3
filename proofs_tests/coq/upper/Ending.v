(** The run ends (erratum 9), and nu is at most R (erratum 10). *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Protocol Model Upper Ties.
From CmfoProofs Require Import Rounds Shape Counting.
Import ListNotations.
Open Scope R_scope.

Lemma later_queries_distinct {d norm X} {P : partition d} {L y st} n :
  is_partition X P -> Assumption_2_1 norm P -> 0 < L -> is_search (doo_inputs P L) y st ->
  NoDup (map (fun t => queried st (S t)) (seq 0 n)).
Proof.
  intros HP H21 HL Hs. apply FinFun.Injective_map_NoDup, seq_NoDup.
  now intros s t [=]%(asked_once HP H21 HL Hs).
Qed.

Lemma any_run_ends {d norm X} {P : partition d} {L A E} eps :
  is_partition X P -> Assumption_2_1 norm P -> 0 < L -> follows_algorithm_1 P L A E -> 0 < eps ->
  exists tau, stops_at (xi_at A E) eps tau.
Proof.
  intros HP H21 HL (st & Hs & acts) Heps. pose proof H21 as (Hd & HR & _).
  assert (LR : 0 < 3 * L * diameter P) by nra.
  destruct (pow_lt_1_zero (shrink P)) with (y := eps / (3 * L * diameter P)) as [h small];
    [rewrite Rabs_pos_eq; lra|now apply Rdiv_lt_0_compat|].
  set (nodes := nodes_above (arity P) (S h)).
  destruct (stops_or_not (xi_at A E) eps (S (length nodes))) as [|never]; auto.
  pose proof (later_queries_distinct (S (length nodes)) HP H21 HL Hs) as N.
  apply NoDup_incl_length with (l' := nodes) in N; [rewrite map_length, seq_length in N; lia|].
  intros n (t & <- & T%in_seq)%in_map_iff.
  destruct (asked_child HP H21 HL Hs t) as ([? _] & j & child). apply in_nodes_above; auto.
  rewrite child. apply le_n_S, not_ge. intros deep%small.
  pose proof (certificate_small _ (shape_at HP H21 HL Hs t)) as C.
  specialize (never (S t) ltac:(lia)). destruct (acts t) as (_ & _ & _ & xi).
  apply Rabs_def2 in deep as [deep _]. apply (Rmult_lt_compat_l _ _ _ LR) in deep.
  replace (_ * (eps / _)) with eps in deep by (field; lra).
  fold (@length nat) in deep. unfold slack, depth in C. lra.
Qed.

Theorem run_ends : Run_ends.
Proof.
  intros d norm X P L E eps HP H21 HL. apply (any_run_ends eps HP H21 HL), model_follows_algorithm_1.
Qed.

Theorem erratum_10 : Erratum_10.
Proof.
  intros d norm X P nu HP (Hd & _ & small) [_ apart]. pose proof (root_live HP) as root.
  destruct (offspring_cover (L := 1) HP [] _ root (live_in_X HP _ root) (live_in_cell HP _ root))
    as (c & I & C).
  destruct (offspring_live _ _ root I) as (A & j & ->).
  specialize (apart [] [j] (proj1 root) (proj1 A) (proj2 root) (proj2 A) ltac:(easy)).
  specialize (small [j] _ _ (proj1 A) C (live_in_cell HP _ A)). simpl in *. nra.
Qed.
