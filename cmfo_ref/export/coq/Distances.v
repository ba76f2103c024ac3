(** Every [size] is a seminorm, and [both_sides] compares it exactly. *)

From Coq Require Import QArith Qabs Reals List Lra.
From CmfoExport Require Import Meaning Checker Fractions.
Import ListNotations.
Local Open Scope R_scope.

Definition lawful (n : norm) : Prop :=
  match n with Weighted weights => Forall (fun w : Q => 0 <= w) weights | _ => True end.

(** A size is built axis by axis: [join] adds one, and [later] is the norm on the others. *)
Definition later (n : norm) := match n with Weighted (_ :: ws) => Weighted ws | _ => n end.
Definition join (n : norm) (a s : R) : R :=
  match n with
  | Sup => Rmax a s | L1 => a + s | L2 => sqrt (a² + s²)
  | Weighted [] => 0 | Weighted (w :: _) => w * a + s
  end.

Lemma lawful_later n : lawful n -> lawful (later n).
Proof. destruct n as [| |[]|]; auto. apply Forall_inv_tail. Qed.

Lemma squares_nonneg v : 0 <= fold_right Rplus 0 (map (fun a => a ^ 2) v).
Proof. induction v; [apply Rle_refl | apply Rplus_le_le_0_compat; [apply pow2_ge_0 | easy]]. Qed.

Lemma size_nil n : size n [] = 0.
Proof. destruct n as [| |[]|]; try reflexivity. apply sqrt_0. Qed.

Lemma size_cons n a v : size n (a :: v) = join n (Rabs a) (size (later n) v).
Proof.
  destruct n as [| |[]|]; try reflexivity. unfold join, later, size.
  rewrite Rsqr_sqrt, <- Rsqr_abs, Rsqr_pow2 by apply squares_nonneg. reflexivity.
Qed.

Lemma join_zero n : join n 0 0 = 0.
Proof.
  destruct n as [| |[]|]; cbn; try ring; [apply Rmax_left, Rle_refl|].
  rewrite Rsqr_0, Rplus_0_r. apply sqrt_0.
Qed.

Lemma join_le n a a1 a2 s s1 s2 : lawful n -> 0 <= a <= a1 + a2 -> 0 <= s <= s1 + s2 ->
  join n a s <= join n a1 s1 + join n a2 s2.
Proof.
  intros N A B. destruct n as [| |[|w ws]|]; cbn.
  - generalize (Rmax_l a1 s1) (Rmax_r a1 s1) (Rmax_l a2 s2) (Rmax_r a2 s2); intros.
    apply Rmax_lub; lra.
  - lra.
  - lra.
  - apply Forall_inv in N. nra.
  - apply Rsqr_incr_0_var; [|apply Rplus_le_le_0_compat; apply sqrt_pos].
    rewrite Rsqr_plus, !Rsqr_sqrt by (apply Rplus_le_le_0_compat; apply Rle_0_sqr).
    assert (a² <= (a1 + a2)² /\ s² <= (s1 + s2)²) by (split; apply Rsqr_incr_1; lra).
    generalize (sqrt_cauchy a1 s1 a2 s2). unfold Rsqr in *. lra.
Qed.

Lemma join_mono n a a' s s' : lawful n -> 0 <= a <= a' -> 0 <= s <= s' -> join n a s <= join n a' s'.
Proof.
  intros N A B. rewrite <- (Rplus_0_r (join n a' s')), <- (join_zero n). apply join_le; auto; lra.
Qed.

Lemma size_nonneg v : forall n, lawful n -> 0 <= size n v.
Proof.
  induction v; intros n N; [rewrite size_nil; apply Rle_refl|].
  rewrite size_cons, <- (join_zero n) at 1.
  apply join_mono; auto using Rle_refl, Rabs_pos, lawful_later.
Qed.

Definition shorter := Forall2 (fun a b => Rabs a <= Rabs b).

Lemma size_mono u v : shorter u v -> forall n, lawful n -> size n u <= size n v.
Proof.
  induction 1; intros n N; [apply Rle_refl|]. rewrite !size_cons.
  apply join_mono; auto using Rabs_pos, size_nonneg, lawful_later.
Qed.

Definition distance n u v := size n (map2 Rminus u v).

Lemma distance_self u : forall n, distance n u u = 0.
Proof.
  unfold distance. induction u; intros n; [apply size_nil|]. cbn [map2].
  rewrite size_cons, IHu, Rminus_diag_eq, Rabs_R0 by easy. apply join_zero.
Qed.

Lemma distance_sym u : forall v n, distance n u v = distance n v u.
Proof.
  unfold distance. induction u; intros [|b v] n; try easy. cbn [map2].
  rewrite !size_cons, IHu, Rabs_minus_sym. reflexivity.
Qed.

Lemma triangle X : forall u v w n, lawful n -> inside X u -> inside X v -> inside X w ->
  distance n u w <= distance n u v + distance n v w.
Proof.
  unfold distance.
  induction X as [|[] X IH]; intros [|a u] [|b v] [|c w] n N U V W; try contradiction; cbn [map2].
  - rewrite size_nil. lra.
  - rewrite !size_cons. destruct U, V, W.
    apply join_le; [easy | split | split]; auto using Rabs_pos, size_nonneg, lawful_later.
    replace (a - c) with (a - b + (b - c)) by ring. apply Rabs_triang.
Qed.

Lemma both_sides_compare n (L : Q) v (r : Q) : 0 <= L -> 0 <= r ->
  let (rise, room) := both_sides n L v r in
  (rise <= room <-> L * size n (reals v) <= r) /\ (room <= rise <-> r <= L * size n (reals v)).
Proof.
  intros HL Hr. destruct n as [| |ws|]; cbn [both_sides size]; push.
  - replace (real (fold_right _ _ _)) with (fold_right Rmax 0 (map Rabs (reals v))); [easy|].
    induction v; cbn [reals map fold_right]; push; [easy | f_equal; apply IHv].
  - replace (real (fold_right _ _ _)) with (fold_right Rplus 0 (map Rabs (reals v))); [easy|].
    induction v; cbn [reals map fold_right]; push; [easy | f_equal; apply IHv].
  - replace (real (fold_right _ _ _))
      with (fold_right Rplus 0 (map2 (fun (w : Q) a => w * Rabs a) ws (reals v))); [easy|].
    revert v. induction ws; intros [|b v]; cbn [reals map map2 fold_right]; push; try easy.
    f_equal. apply IHws.
  - set (T := fold_right Rplus _ _).
    replace (real (fold_right _ _ _)) with (sqrt T * sqrt T).
    + assert (H : 0 <= L * sqrt T) by (apply Rmult_le_pos; [easy | apply sqrt_pos]).
      replace (L * L * (sqrt T * sqrt T)) with (L * sqrt T)² by (unfold Rsqr; ring).
      fold (Rsqr r). repeat split; auto using Rsqr_incr_0_var, Rsqr_incr_1.
    + rewrite sqrt_sqrt by apply squares_nonneg. subst T.
      induction v; cbn [reals map fold_right]; push; [easy|]. rewrite <- IHv. unfold reals. ring.
Qed.
