(** Packing numbers, m_eps and S where they can be worked out: on an interval. *)

From Coq Require Import Reals List Lra Lia.
From CmfoSpec Require Import Space.
From CmfoProofs Require Import Sums Packing.
Open Scope R_scope.

Definition interval (len : R) (x : point 1) : Prop := 0 <= fst x <= len.

Lemma line_distance (u v : point 1) : distance sup_norm u v = Rabs (fst u - fst v).
Proof. apply Rmax_right, Rabs_pos. Qed.

Lemma pairs_seq (P : nat -> nat -> Prop) n : (forall i j, (i < j)%nat -> P i j) ->
  forall start, ForallOrdPairs P (seq start n).
Proof.
  intros H. induction n; constructor; auto. apply Forall_forall. intros j J. apply H.
  apply in_seq in J. lia.
Qed.

Lemma interval_packing (E : point 1 -> Prop) len r n : (forall x, E x <-> interval len x) ->
  (1 <= n)%nat -> 0 < r -> INR n * r < len <= (INR n + 1) * r ->
  is_packing_number sup_norm E r (S n).
Proof.
  intros Same N Hr Length. apply le_INR in N. simpl in N. split.
  - set (step := len / INR n). assert (Eq : len = INR n * step) by (unfold step; field; lra).
    assert (r < step) by nra. exists (map (fun i => (INR i * step, tt) : point 1) (seq 0 (S n))).
    split; [split|now rewrite map_length, seq_length].
    + apply Forall_map, Forall_forall. intros i I. apply in_seq in I. apply Same.
      generalize (pos_INR i) (le_INR i n ltac:(lia)). unfold interval. simpl. nra.
    + apply (pairs_map _ lt); [|now apply pairs_seq]. intros i j _ _ Lt. apply le_INR in Lt.
      rewrite S_INR in Lt. rewrite line_distance. simpl. rewrite Rabs_left; nra.
  - intros points [Inside Apart]. rewrite Forall_forall in Inside.
    set (slot := fun x : point 1 => Nat.min n (whole (fst x / r))).
    assert (Slot : forall x, In x points -> INR (slot x) * r <= fst x <= (INR (slot x) + 1) * r).
    { intros x I. destruct (proj1 (Same x) (Inside x I)).
      destruct (whole_spec (fst x / r)); [apply le_div; lra|].
      assert (fst x = fst x / r * r) by (field; lra). unfold slot.
      destruct (Nat.min_spec n (whole (fst x / r))) as [[Lt ->]|[_ ->]]; [apply lt_INR in Lt|]; nra.
      }
    rewrite <- (map_length slot), <- (seq_length (S n) 0). apply NoDup_incl_length.
    + apply pairs_no_dup. revert Apart. apply pairs_map. intros u v U V Far Eq.
      generalize (Slot u U) (Slot v V). rewrite line_distance in Far. rewrite Eq. intros. cases_lra.
    + intros i I. apply in_map_iff in I as (x & <- & _). apply in_seq. unfold slot. lia.
Qed.

(** Separation is strict: five points a quarter apart do not count. *)
Example quarter_packs_four : is_packing_number sup_norm (interval 1) (1 / 4) 4.
Proof. apply (interval_packing _ 1); simpl; tauto || lia || lra. Qed.

Lemma scale_count_is eps0 eps m : 0 < eps -> eps * 2 ^ m < eps0 <= eps * 2 ^ S m ->
  scale_count eps0 eps = S m.
Proof.
  intros Pos Between. assert (1 <= 2 ^ m) by (apply pow_R1_Rle; lra).
  destruct (scale_count_spec eps0 eps) as (M & Low & High); [nra|].
  assert (Order : forall i j, eps * 2 ^ i < eps * 2 ^ j -> (i < j)%nat).
  { intros i j Lt. apply Nat.nle_gt. intros Le. apply (Rle_pow 2) in Le; nra. }
  assert (m < scale_count eps0 eps /\ scale_count eps0 eps - 1 < S m)%nat; [|lia].
  split; apply Order; lra.
Qed.

(** For a constant function every layer is empty, and X_eps is all of X. *)
Lemma flat_complexity len L c beta eps n total :
  (1 <= n)%nat -> 0 < eps / L -> 0 < eps < L * len ->
  INR n * (eps / L) < len <= (INR n + 1) * (eps / L) -> total = INR (S n) * c (beta * eps) ->
  is_complexity sup_norm (interval len) (fun _ => 0) 0 L c beta (L * len) eps total.
Proof.
  intros N Radius Range Length ->. exists (S n), (fun _ => O). split; [|split].
  - apply (interval_packing _ len); auto. unfold near_optimal. intuition lra.
  - intros k _. split; [exists nil; repeat constructor|]. intros [|x rest] [Inside _]; auto.
    apply Forall_inv in Inside as (_ & Gap & _). generalize (scale_at_least _ _ Range k). lra.
  - unfold sum_from_1. rewrite sum_below_scale. simpl (INR 0). ring.
Qed.
