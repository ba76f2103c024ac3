(** The lemmas of Appendix C, and the facts that give the definitions of Space.v their meaning.
    They are proved in proofs_tests/coq/space/. *)

From Coq Require Import Reals.
From CmfoSpec Require Import Space.
Open Scope R_scope.

(** Erratum 5 adds 0 <= eps. In dimension 0 there is no unit vector. *)
Definition Lemma_C_1 : Prop :=
  forall d (norm : point d -> R) X rho x eps,
    (1 <= d)%nat -> is_norm norm -> is_compact norm X -> is_connected norm X ->
    is_diameter norm X rho -> X x -> 0 <= eps <= rho / 2 ->
    exists v, norm v = 1 /\ X (vadd x (vscale eps v)).

Definition Lemma_C_2 : Prop :=
  forall d (norm : point d -> R) E r1 r2 n1 n2,
    is_norm norm -> 0 < r1 < r2 ->
    is_packing_number norm E r1 n1 -> is_packing_number norm E r2 n2 ->
    INR n1 <= (1 + 2 * r2 / r1) ^ d * INR n2.

(** The norms of cmfo_ref.core.norms are norms in the sense of [is_norm]. *)
Definition Shipped_norms : Prop :=
  forall d,
    is_norm (@sup_norm d) /\ is_norm (@l1_norm d) /\ is_norm (@l2_norm d) /\
    forall w, (forall i, (i < d)%nat -> 0 < w i) -> is_norm (@weighted_l1_norm d w).

(** So is every other norm: the last field of [is_norm] follows from the usual laws. *)
Definition Every_norm : Prop :=
  forall d (norm : point d -> R),
    (forall a v, norm (vscale a v) = Rabs a * norm v) ->
    (forall u v, norm (vadd u v) <= norm u + norm v) ->
    (forall v, norm v = 0 -> forall i, coord v i = 0) ->
    is_norm norm.

Definition Compact_is_closed_and_bounded : Prop :=
  forall d (norm : point d -> R) X,
    is_norm norm -> (is_compact norm X <-> is_closed norm X /\ is_bounded norm X).

Definition Convex_is_connected : Prop :=
  forall d (norm : point d -> R) (X : point d -> Prop),
    is_norm norm ->
    (forall u v t, X u -> X v -> 0 <= t <= 1 -> X (vadd u (vscale t (vsub v u)))) ->
    is_connected norm X.

Definition Maximiser_exists : Prop :=
  forall d (norm : point d -> R) X L f,
    is_norm norm -> is_compact norm X -> (exists x, X x) -> 0 < L -> is_lipschitz norm X L f ->
    exists xstar, is_maximiser X f xstar.

Definition Diameter_is_defined : Prop :=
  forall d (norm : point d -> R) X,
    (exists x, X x) -> is_bounded norm X -> exists! D, is_diameter norm X D.

Definition Packing_number_is_defined : Prop :=
  forall d (norm : point d -> R) E r,
    is_norm norm -> is_bounded norm E -> 0 < r -> exists! n, is_packing_number norm E r n.

Definition Complexity_is_defined : Prop :=
  forall d (norm : point d -> R) X f top L c beta eps0 eps,
    is_norm norm -> is_bounded norm X -> 0 < L -> 0 < eps < eps0 ->
    exists! total, is_complexity norm X f top L c beta eps0 eps total.
