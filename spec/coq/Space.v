(** The notation of Sections 1.1 and 1.4 of De Montbrun and Gerchinovitz (2024):
    points, norms, Lipschitz functions, packing numbers, layers and the sum S.

    A quantity that the paper defines as a supremum or a largest number is a relation here, such as
    [is_diameter X D]. SpaceStatements.v says that each of them has exactly one value. *)

From Coq Require Import Reals List.
Open Scope R_scope.

(** * Numbers *)

(** [sum_below n u] is u 0 + ... + u (n - 1). *)
Fixpoint sum_below (n : nat) (u : nat -> R) : R :=
  match n with O => 0 | S k => sum_below k u + u k end.

(** [sum_from_1 n u] is u 1 + ... + u n. *)
Definition sum_from_1 (n : nat) (u : nat -> R) : R := sum_below n (fun k => u (S k)).

(** [max_below n u] is the largest of 0, u 0, ..., u (n - 1). *)
Fixpoint max_below (n : nat) (u : nat -> R) : R :=
  match n with O => 0 | S k => Rmax (max_below k u) (u k) end.

(** The least integer that is at least x. The library's [up y] is the least integer above y. *)
Definition ceiling (x : R) : Z := (1 - up (- x))%Z.

(** A cost function is non-negative and does not increase, on the positive accuracies. *)
Definition is_cost (c : R -> R) : Prop :=
  (forall a, 0 < a -> 0 <= c a) /\ (forall a b, 0 < a -> a <= b -> c b <= c a).

(** * The space R^d *)

Fixpoint point (d : nat) : Type := match d with O => unit | S k => (R * point k)%type end.

(** Coordinates are numbered from 0, and read as 0 from number d on. *)
Fixpoint coord {d : nat} : point d -> nat -> R :=
  match d with
  | O => fun _ _ => 0
  | S _ => fun x i => match i with O => fst x | S j => coord (snd x) j end
  end.

(** The point whose coordinates are u 0, ..., u (d - 1). *)
Fixpoint point_of (d : nat) (u : nat -> R) : point d :=
  match d with O => tt | S k => (u O, point_of k (fun i => u (S i))) end.

Definition vadd {d} (u v : point d) : point d := point_of d (fun i => coord u i + coord v i).
Definition vsub {d} (u v : point d) : point d := point_of d (fun i => coord u i - coord v i).
Definition vscale {d} (a : R) (v : point d) : point d := point_of d (fun i => a * coord v i).

(** * Norms *)

Definition sup_norm {d} (v : point d) : R := max_below d (fun i => Rabs (coord v i)).
Definition l1_norm {d} (v : point d) : R := sum_below d (fun i => Rabs (coord v i)).
Definition l2_norm {d} (v : point d) : R := sqrt (sum_below d (fun i => coord v i * coord v i)).
Definition weighted_l1_norm {d} (w : nat -> R) (v : point d) : R :=
  sum_below d (fun i => w i * Rabs (coord v i)).

Record is_norm {d} (norm : point d -> R) : Prop := {
  norm_scale : forall a v, norm (vscale a v) = Rabs a * norm v;
  norm_triangle : forall u v, norm (vadd u v) <= norm u + norm v;
  norm_between : exists low high, 0 < low /\ 0 < high /\
    forall v, low * sup_norm v <= norm v <= high * sup_norm v
}.

Section Normed.
  Context {d : nat} (norm : point d -> R).

  Definition distance (u v : point d) : R := norm (vsub u v).

  (** * Sets *)

  Definition is_bounded (X : point d -> Prop) : Prop :=
    exists B, forall u v, X u -> X v -> distance u v <= B.

  (** D = diam(X). Only a bounded set that is not empty has a diameter. *)
  Definition is_diameter (X : point d -> Prop) (D : R) : Prop :=
    is_lub (fun r => exists u v, X u /\ X v /\ r = distance u v) D.

  Definition is_open (U : point d -> Prop) : Prop :=
    forall u, U u -> exists r, 0 < r /\ forall v, distance v u < r -> U v.

  Definition is_closed (X : point d -> Prop) : Prop := is_open (fun x => ~ X x).

  (** Every cover of X by open sets has a finite part that covers X. *)
  Definition is_compact (X : point d -> Prop) : Prop :=
    forall cover : (point d -> Prop) -> Prop,
      (forall U, cover U -> is_open U) -> (forall x, X x -> exists U, cover U /\ U x) ->
      exists part, Forall cover part /\ forall x, X x -> exists U, In U part /\ U x.

  (** Two open sets that cover X, and both meet X, have a common point in X. *)
  Definition is_connected (X : point d -> Prop) : Prop :=
    forall U V, is_open U -> is_open V -> (forall x, X x -> U x \/ V x) ->
      (exists x, X x /\ U x) -> (exists x, X x /\ V x) -> exists x, X x /\ U x /\ V x.

  (** The points lie in E, and are pairwise more than r apart. *)
  Definition is_packing (E : point d -> Prop) (r : R) (points : list (point d)) : Prop :=
    Forall E points /\ ForallOrdPairs (fun u v => r < distance u v) points.

  (** n = N(E, r): some packing has n points, and none has more. *)
  Definition is_packing_number (E : point d -> Prop) (r : R) (n : nat) : Prop :=
    (exists points, is_packing E r points /\ length points = n) /\
    (forall points, is_packing E r points -> (length points <= n)%nat).

  (** * Functions on X. Their values outside X play no part. *)

  Definition is_lipschitz (X : point d -> Prop) (L : R) (f : point d -> R) : Prop :=
    forall u v, X u -> X v -> Rabs (f u - f v) <= L * distance u v.

  Definition is_maximiser (X : point d -> Prop) (f : point d -> R) (xstar : point d) : Prop :=
    X xstar /\ forall x, X x -> f x <= f xstar.

  (** X_a and the layer X_(a, b], where [top] is the maximum of f. *)
  Definition near_optimal (X : point d -> Prop) (f : point d -> R) (top a : R) (x : point d) :=
    X x /\ top - f x <= a.
  Definition layer (X : point d -> Prop) (f : point d -> R) (top a b : R) (x : point d) :=
    X x /\ a < top - f x <= b.

  (** * The sum S. In it, eps0 stands for L * diam(X). *)

  (** m_eps, the ceiling of log2 (eps0 / eps). *)
  Definition scale_count (eps0 eps : R) : nat := Z.to_nat (ceiling (ln (eps0 / eps) / ln 2)).

  (** eps_k, for k from 0 to m_eps. *)
  Definition scale (eps0 eps : R) (k : nat) : R :=
    if (k <? scale_count eps0 eps)%nat then eps0 / 2 ^ k else eps.

  (** total = S_(beta, L)(f, eps), for the cost c. *)
  Definition is_complexity (X : point d -> Prop) (f : point d -> R) (top L : R) (c : R -> R)
      (beta eps0 eps total : R) : Prop :=
    let m := scale_count eps0 eps in
    let e := scale eps0 eps in
    exists (n0 : nat) (n : nat -> nat),
      is_packing_number (near_optimal X f top eps) (eps / L) n0 /\
      (forall k, (1 <= k <= m)%nat ->
         is_packing_number (layer X f top (e k) (e (k - 1)%nat)) (e k / L) (n k)) /\
      total = INR n0 * c (beta * eps) + sum_from_1 m (fun k => INR (n k) * c (beta * e k)).
End Normed.
