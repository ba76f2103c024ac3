(** The theorems of Ties.v on a search that is not the model's. It lets the latest win every tie,
    and meets f = 0 on [0, 1], where all the leaves of one depth are tied. *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Protocol Model Upper Ties.
From CmfoProofs Require Import Sums Vectors Norms Packing Rounds Certificates CostBound WorkedRun.
Import ListNotations.
Open Scope R_scope.

Definition at_most (a b : R) : bool := if Rle_dec a b then true else false.
Definition flat (_ : point 1) : R := 0.
Definition states (test : R -> R -> bool) : nat -> state R := state_by halves 1 test (fun _ => 0).

(** Every answer is 0, so only their number matters. *)
Definition latest_wins : algorithm 1 := replaying halves 1 (states at_most).

Lemma latest_wins_follows : follows_algorithm_1 halves 1 latest_wins (noiseless flat).
Proof.
  exists (states at_most). split; [apply any_comparison_searches|apply replaying_acts].
  intros a b. unfold at_most. destruct (Rle_dec a b); constructor; lra.
Qed.

(** Its fourth query is in the upper half, where the model's is in the lower half. *)
Example the_tie_rules_differ :
  queried (states at_most) 3 = [0; 1]%nat /\ queried (states (less reals)) 3 = [0; 0]%nat.
Proof.
  unfold states, queried. cbn [state_by]. unfold doo_inputs. rewrite two_children. cbn.
  unfold at_most. split; [destruct (Rle_dec _ _)|destruct (Rlt_dec _ _)]; easy || lra.
Qed.

Lemma flat_fits :
  is_maximiser interval flat peak /\ is_lipschitz_around sup_norm interval 1 flat peak /\
  is_environment interval flat (noiseless flat).
Proof.
  split; [split; [apply tent_fits|intros; apply Rle_refl]|]. unfold noiseless, flat. split.
  - intros x _. unfold distance. rewrite on_the_line. cases_lra.
  - intros t x a _ _ A. cases_lra.
Qed.

Example lemma_2_3_when_the_latest_wins t : (1 <= t)%nat -> 0 - 0 <= xi_at latest_wins (noiseless flat) t.
Proof.
  apply (lemma_2_3_for_any_ties 1%nat sup_norm interval halves 1 latest_wins flat peak);
    apply halves_fit || apply flat_fits || apply latest_wins_follows || lra.
Qed.

Example theorem_2_4_when_the_latest_wins : exists S tau,
  is_complexity sup_norm interval flat 0 1 price (1 / 2 / 3) (1 * 1) (5 / 8) S /\
  stops_at (xi_at latest_wins (noiseless flat)) (5 / 8) tau /\
  cost_until latest_wins (noiseless flat) price tau <= 26 * S + price (1 * 1).
Proof.
  destruct (complexity_is_defined 1%nat sup_norm interval flat 0 1 price (1 / 2 / 3) (1 * 1) (5 / 8))
    as (S & HS & _); eauto using sup_is_norm, diameter_bounded, interval_diameter; try lra.
  destruct halves_fit as (? & ? & ?), flat_fits as (? & ? & ?).
  destruct (theorem_2_4_for_any_ties 1%nat sup_norm interval 1 halves (1 / 2) 1 latest_wins price
              flat peak (noiseless flat) (5 / 8) S) as (tau & stop & cost);
    auto using sup_is_norm, interval_diameter, price_is_cost, latest_wins_follows; try lra.
  rewrite constant_is_26 in cost. eauto.
Qed.
