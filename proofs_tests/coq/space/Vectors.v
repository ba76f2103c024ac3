(** Coordinates, and what the laws of a norm say about distances. *)

From Coq Require Import Reals Lra Lia.
From CmfoSpec Require Import Space.
From CmfoProofs Require Import Sums.
Open Scope R_scope.

Lemma coord_point_of d : forall u i, (i < d)%nat -> coord (point_of d u) i = u i.
Proof. induction d; intros u [|i] I; try lia; simpl; auto. rewrite IHd; auto; lia. Qed.

Lemma coord_beyond d : forall (x : point d) i, (d <= i)%nat -> coord x i = 0.
Proof. induction d; intros x [|i] I; try lia; simpl; auto. rewrite IHd; auto; lia. Qed.

Lemma point_ext d : forall u v : point d,
  (forall i, (i < d)%nat -> coord u i = coord v i) -> u = v.
Proof.
  induction d; [now intros [] []|]. intros [a u] [b v] H. f_equal.
  - apply (H O). lia.
  - apply IHd. intros i I. apply (H (S i)). lia.
Qed.

Local Ltac by_coordinates d i :=
  destruct (le_lt_dec d i); [rewrite !coord_beyond by auto; ring|now apply coord_point_of].

Lemma coord_vadd d (u v : point d) i : coord (vadd u v) i = coord u i + coord v i.
Proof. by_coordinates d i. Qed.
Lemma coord_vsub d (u v : point d) i : coord (vsub u v) i = coord u i - coord v i.
Proof. by_coordinates d i. Qed.
Lemma coord_vscale d a (v : point d) i : coord (vscale a v) i = a * coord v i.
Proof. by_coordinates d i. Qed.

Ltac coords := repeat (rewrite coord_vadd || rewrite coord_vsub || rewrite coord_vscale).

(** Reduces an equation between points to one between their coordinates. *)
Ltac by_coords := apply point_ext; intros ? ?; coords.

Lemma sup_norm_nonneg d (v : point d) : 0 <= sup_norm v.
Proof. apply max_below_nonneg. Qed.

Lemma coord_le_sup_norm d (v : point d) i : Rabs (coord v i) <= sup_norm v.
Proof.
  destruct (le_lt_dec d i).
  - rewrite coord_beyond, Rabs_R0 by auto. apply sup_norm_nonneg.
  - now apply (max_below_term d (fun i => Rabs (coord v i))).
Qed.

Lemma sup_norm_le d (v : point d) B :
  0 <= B -> (forall i, (i < d)%nat -> Rabs (coord v i) <= B) -> sup_norm v <= B.
Proof. apply max_below_le. Qed.

Section Distance.
  Context {d : nat} {norm : point d -> R} (Hnorm : is_norm norm).

  Lemma norm_nonneg v : 0 <= norm v.
  Proof.
    destruct (norm_between _ Hnorm) as (low & high & Low & _ & B).
    generalize (B v) (sup_norm_nonneg d v). nra.
  Qed.

  Lemma distance_nonneg u v : 0 <= distance norm u v.
  Proof. apply norm_nonneg. Qed.

  Lemma distance_self u : distance norm u u = 0.
  Proof.
    unfold distance. replace (vsub u u) with (vscale 0 u) by (by_coords; ring).
    rewrite (norm_scale _ Hnorm), Rabs_R0. ring.
  Qed.

  Lemma distance_sym u v : distance norm u v = distance norm v u.
  Proof.
    unfold distance. replace (vsub u v) with (vscale (-1) (vsub v u)) by (by_coords; ring).
    rewrite (norm_scale _ Hnorm), Rabs_left; lra.
  Qed.

  Lemma distance_triangle u v w : distance norm u w <= distance norm u v + distance norm v w.
  Proof.
    unfold distance. replace (vsub u w) with (vadd (vsub u v) (vsub v w)) by (by_coords; ring).
    apply Hnorm.
  Qed.

  Lemma distance_gap u v w : Rabs (distance norm u w - distance norm v w) <= distance norm u v.
  Proof.
    generalize (distance_triangle u v w) (distance_triangle v u w).
    rewrite (distance_sym v u). intros. cases_lra.
  Qed.

  Lemma diameter_bounds X D u v : is_diameter norm X D -> X u -> X v -> distance norm u v <= D.
  Proof. intros [Upper _] U V. apply Upper. eauto. Qed.

  Lemma diameter_bounded X D : is_diameter norm X D -> is_bounded norm X.
  Proof. exists D. eauto using diameter_bounds. Qed.

  Lemma bounded_subset (X Y : point d -> Prop) :
    (forall x, Y x -> X x) -> is_bounded norm X -> is_bounded norm Y.
  Proof. intros Sub [B H]. exists B. auto. Qed.

  Lemma diameter_exists (X : point d -> Prop) x :
    X x -> is_bounded norm X -> exists D, is_diameter norm X D.
  Proof.
    intros Hx [B H].
    destruct (completeness (fun r => exists u v, X u /\ X v /\ r = distance norm u v)); eauto 6.
    exists B. intros r (u & v & U & V & ->). auto.
  Qed.
End Distance.
