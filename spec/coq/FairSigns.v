(** Noise that meets the hypotheses of Section 4: independent fair signs.
    The proofs are in proofs_tests/coq/signs/. *)

From Coq Require Import Reals ChoiceFacts.
From CmfoSpec Require Import Probability.
Open Scope R_scope.

Definition is_fair_sign {Omega} (Pr : (Omega -> Prop) -> R) (Y : Omega -> R) : Prop :=
  Pr (fun w => Y w = 1) = 1 / 2 /\ Pr (fun w => Y w = -1) = 1 / 2.

(** Any number of rounds and samples can be fair signs. *)
Definition Some_fair_signs : Prop :=
  forall n, exists Omega event Pr (zeta : nat -> nat -> Omega -> R),
    is_noise event Pr zeta 1 /\ forall t u, (t <= n)%nat -> (u <= n)%nat ->
      is_fair_sign Pr (zeta t u).

(** So can all of them. Building that probability takes the axiom of countable choice, as building
    Lebesgue's measure does. It is a premise here, and no other theorem uses it. *)
Definition All_fair_signs : Prop :=
  FunctionalCountableChoice ->
  exists Omega event Pr (zeta : nat -> nat -> Omega -> R),
    is_noise event Pr zeta 1 /\ forall t u, is_fair_sign Pr (zeta t u).
