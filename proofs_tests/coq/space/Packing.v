(** Lemma C.2, and that packing numbers and the sum S exist.

    The standard library has no volume, so the paper's argument is replaced. Counting the cells of a
    grid bounds a packing of a ball, up to a constant factor. From N points one builds N^k sums that
    pack a ball lambda^k times as large, and the k-th root removes the factor. *)

From Coq Require Import Reals List Lra Lia Classical.
From CmfoSpec Require Import Space SpaceStatements.
From CmfoProofs Require Import Sums Vectors.
Import ListNotations.
Open Scope R_scope.

Section Pairs.
  Context {T : Type}.

  Lemma pairs_map {U} (g : T -> U) (P : T -> T -> Prop) (Q : U -> U -> Prop) l :
    (forall a b, In a l -> In b l -> P a b -> Q (g a) (g b)) ->
    ForallOrdPairs P l -> ForallOrdPairs Q (map g l).
  Proof.
    intros H F. induction F as [|a l Head _ IH]; simpl in *; constructor; [|auto 6].
    rewrite Forall_map. rewrite Forall_forall in *. auto.
  Qed.

  Lemma pairs_app (P : T -> T -> Prop) l k :
    ForallOrdPairs P l -> ForallOrdPairs P k -> (forall a b, In a l -> In b k -> P a b) ->
    ForallOrdPairs P (l ++ k).
  Proof.
    intros F K H. induction F; simpl in *; auto. constructor; auto.
    apply Forall_app. split; auto. apply Forall_forall. auto.
  Qed.

  Lemma pairs_filter (P : T -> T -> Prop) keep l :
    ForallOrdPairs P l -> ForallOrdPairs P (filter keep l).
  Proof.
    induction 1 as [|a l Head]; simpl; [constructor|]. destruct (keep a); auto.
    constructor; auto. eapply incl_Forall; eauto using incl_filter.
  Qed.

  Lemma pairs_no_dup (l : list T) : ForallOrdPairs (fun a b => a <> b) l -> NoDup l.
  Proof.
    induction 1 as [|a l Head]; constructor; auto. rewrite Forall_forall in Head.
    intros I. now apply (Head a).
  Qed.

  Lemma filter_split (keep : T -> bool) l :
    length l = (length (filter keep l) + length (filter (fun x => negb (keep x)) l))%nat.
  Proof. induction l; simpl; auto. destruct (keep a); simpl; lia. Qed.
End Pairs.

(** * Counting the cells of a grid *)

Fixpoint numeral (base k : nat) (digit : nat -> nat) : nat :=
  match k with O => O | S j => (base * numeral base j digit + digit j)%nat end.

Lemma numeral_below base k u : (forall i, u i < base)%nat -> (numeral base k u < base ^ k)%nat.
Proof. intros H. induction k; simpl; [lia|]. specialize (H k). nia. Qed.

Lemma numeral_digits base k u v : (forall i, u i < base)%nat -> (forall i, v i < base)%nat ->
  numeral base k u = numeral base k v -> forall i, (i < k)%nat -> u i = v i.
Proof.
  intros U V. induction k; simpl; intros Eq i I; [lia|].
  apply Nat.div_mod_unique in Eq; auto. destruct Eq.
  destruct (Nat.eq_dec i k) as [->|]; auto. apply IHk; auto. lia.
Qed.

Definition whole (x : R) : nat := Z.to_nat (up x - 1).

Lemma whole_spec x : 0 <= x -> INR (whole x) <= x < INR (whole x) + 1.
Proof.
  intros X. destruct (archimed x). assert (0 < up x)%Z by (apply lt_IZR; lra).
  unfold whole. rewrite INR_IZR_INZ, Z2Nat.id, minus_IZR by lia. lra.
Qed.

Lemma natural_above x : exists n, x < INR n.
Proof.
  exists (S (whole (Rabs x))). rewrite S_INR.
  generalize (whole_spec _ (Rabs_pos x)) (Rle_abs x). lra.
Qed.

Lemma grid_count d (points : list (point d)) B s : 0 <= B -> 0 < s ->
  (forall p, In p points -> sup_norm p <= B) ->
  ForallOrdPairs (fun u v => s < sup_norm (vsub u v)) points ->
  INR (length points) <= (2 * B / s + 1) ^ d.
Proof.
  intros HB Hs Inside Apart. set (base := S (whole (2 * B / s))).
  set (place := fun (p : point d) i => (coord p i + B) / s).
  assert (Range : forall p i, In p points -> 0 <= place p i <= 2 * B / s).
  { intros p i I. assert (H := Rle_trans _ _ _ (coord_le_sup_norm d p i) (Inside p I)).
    apply abs_le_iff in H. split; [apply le_div|apply div_le_compat]; lra. }
  assert (Base : 2 * B / s < INR base <= 2 * B / s + 1).
  { unfold base. rewrite S_INR. destruct (whole_spec (2 * B / s)); [apply le_div|]; lra. }
  assert (Digit : forall p, In p points -> forall i, (whole (place p i) < base)%nat).
  { intros p I i. apply INR_lt. destruct (Range p i I), (whole_spec (place p i)); lra. }
  apply Rle_trans with (INR base ^ d); [|apply pow_incr; split; [apply pos_INR|lra]].
  rewrite <- pow_INR. apply le_INR.
  rewrite <- (map_length (fun p => numeral base d (fun i => whole (place p i)))).
  rewrite <- (seq_length (base ^ d) 0). apply NoDup_incl_length.
  - apply pairs_no_dup. revert Apart. apply pairs_map. intros u v U V Far Same.
    apply (Rlt_not_le _ _ Far), sup_norm_le; [lra|]. intros i I.
    assert (Eq := numeral_digits _ _ _ _ (Digit u U) (Digit v V) Same i I). simpl in Eq.
    destruct (whole_spec (place u i)); [now apply Range|].
    destruct (whole_spec (place v i)); [now apply Range|]. rewrite Eq in *. coords.
    replace (coord u i - coord v i) with (s * (place u i - place v i)) by (unfold place; field;
      lra).
    rewrite Rabs_mult, (Rabs_pos_eq s) by lra. rewrite <- (Rmult_1_r s) at 2.
    apply Rmult_le_compat_l; [|apply abs_le_iff]; lra.
  - intros n I. apply in_map_iff in I as (p & <- & I). apply in_seq.
    generalize (numeral_below base d _ (Digit p I)). lia.
Qed.

Lemma root_removes_factor a b C : 0 < b -> (forall k, a ^ k <= C * b ^ k) -> a <= b.
Proof.
  intros B H. apply Rnot_lt_le. intros Lt. set (q := a / b).
  assert (A : a = q * b) by (unfold q; field; lra). assert (1 < q) by nra.
  destruct (Pow_x_infinity q) with (b := C + 1) as [k K]; [rewrite Rabs_pos_eq; lra|].
  specialize (K k (le_n k)). specialize (H k). rewrite A, Rpow_mult_distr in H.
  rewrite Rabs_pos_eq in K by (apply pow_le; lra).
  apply Rmult_le_reg_r in H; [lra|now apply pow_lt].
Qed.

Section Packing.
  Context {d : nat} {norm : point d -> R} (Hnorm : is_norm norm).
  Local Notation apart r := (ForallOrdPairs (fun u v => r < distance norm u v)).

  Lemma rough_count : exists C, 0 <= C /\ forall points r radius, 0 < r -> 0 <= radius ->
    (forall p, In p points -> norm p <= radius) -> apart r points ->
    INR (length points) <= (C * (radius / r) + 1) ^ d.
  Proof.
    destruct (norm_between _ Hnorm) as (low & high & Low & High & Between).
    exists (2 * high / low). split; [apply le_div; lra|].
    intros points r radius Hr Hrad Inside Apart.
    replace (2 * high / low * (radius / r)) with (2 * (radius / low) / (r / high)) by (field; lra).
    apply grid_count.
    - apply le_div; lra.
    - now apply Rdiv_lt_0_compat.
    - intros p I. apply le_div; auto. generalize (Between p) (Inside p I). lra.
    - rewrite <- (map_id points). revert Apart. apply pairs_map. unfold distance.
      intros u v _ _ Far.
      apply Rmult_lt_reg_r with high; auto. replace (r / high * high) with r by (field; lra).
      generalize (Between (vsub u v)). lra.
  Qed.

  (** All sums of a point of [small] and [factor] times a point of [large]. *)
  Definition sums (small : list (point d)) (factor : R) (large : list (point d)) :=
    flat_map (fun p => map (fun q => vadd q (vscale factor p)) small) large.

  Lemma sums_length small factor large :
    length (sums small factor large) = (length large * length small)%nat.
  Proof. induction large; simpl; auto. rewrite app_length, map_length. auto. Qed.

  Lemma in_sums small factor large x : In x (sums small factor large) ->
    exists p q, In p large /\ In q small /\ x = vadd q (vscale factor p).
  Proof.
    intros I. apply in_flat_map in I as (p & P & I). apply in_map_iff in I as (q & <- & Q). eauto.
  Qed.

  Lemma sums_apart small factor large r : 0 < factor ->
    (forall q, In q small -> norm q <= r * (factor - 1) / 2) ->
    apart r small -> apart r large -> apart r (sums small factor large).
  Proof.
    intros F Inside Small. induction 1 as [|p large Head _ IH]; simpl; [constructor|].
    apply pairs_app; auto.
    - revert Small. apply pairs_map. unfold distance. intros a b _ _ Far.
      eapply Rlt_le_trans; [exact Far|]. right. f_equal. by_coords. ring.
    - intros a b A B. apply in_map_iff in A as (q & <- & Q).
      apply in_sums in B as (p' & q' & P' & Q' & ->). rewrite Forall_forall in Head.
      generalize (Rmult_lt_compat_l _ _ _ F (Head p' P')) (Inside q Q) (Inside q' Q').
      unfold distance. set (w := vsub (vadd _ _) _).
      assert (Eq : vscale factor (vsub p p') = vadd w (vadd q' (vscale (-1) q))).
      { unfold w. by_coords. ring. }
      generalize (norm_triangle _ Hnorm w (vadd q' (vscale (-1) q))).
      generalize (norm_triangle _ Hnorm q' (vscale (-1) q)).
      rewrite <- Eq, !(norm_scale _ Hnorm), (Rabs_pos_eq factor), Rabs_left by lra. lra.
  Qed.

  Lemma ball_count points centre r1 r2 : 0 < r1 -> 0 <= r2 ->
    (forall p, In p points -> distance norm p centre <= r2) -> apart r1 points ->
    INR (length points) <= (1 + 2 * r2 / r1) ^ d.
  Proof.
    intros R1 R2 Inside Apart. set (lambda := 1 + 2 * r2 / r1).
    assert (1 <= lambda) by (generalize (le_div 0 (2 * r2) r1); unfold lambda; lra).
    assert (Power : forall k, 1 <= lambda ^ k) by auto using pow_R1_Rle.
    set (centred := map (fun p => vsub p centre) points).
    assert (Family : forall k, exists family, length family = (length points ^ k)%nat /\
      (forall q, In q family -> norm q <= r1 * (lambda ^ k - 1) / 2) /\ apart r1 family).
    { induction k as [|k (family & Size & Near & Far)]; [|specialize (Power k)].
      - exists [vsub centre centre]. repeat split; [|repeat constructor].
        intros q [<-|[]]. generalize (distance_self Hnorm centre). unfold distance. simpl. lra.
      - exists (sums family (lambda ^ k) centred). repeat split.
        + unfold centred. now rewrite sums_length, map_length, Size.
        + intros x I. apply in_sums in I as (p & q & P & Q & ->).
          apply in_map_iff in P as (u & <- & U). eapply Rle_trans; [apply Hnorm|].
          rewrite (norm_scale _ Hnorm), Rabs_pos_eq by lra.
          replace (r1 * (lambda ^ S k - 1) / 2) with (r1 * (lambda ^ k - 1) / 2 + lambda ^ k * r2)
            by (simpl; unfold lambda; field; lra).
          apply Rplus_le_compat; auto. apply Rmult_le_compat_l; [lra|now apply Inside].
        + apply sums_apart; auto; [lra|]. revert Apart. apply pairs_map. unfold distance.
          intros a b _ _ Gap. eapply Rlt_le_trans; [exact Gap|]. right. f_equal. by_coords. ring. }
    destruct rough_count as (C & HC & Count).
    apply root_removes_factor with ((C + 1) ^ d); [apply pow_lt; lra|]. intros k.
    destruct (Family k) as (family & Size & Near & Far). specialize (Power k).
    rewrite <- pow_INR, <- Size, <- pow_mult, Nat.mul_comm, pow_mult, <- Rpow_mult_distr.
    eapply Rle_trans; [apply (Count family r1) with (3 := Near); auto; nra|].
    replace (r1 * (lambda ^ k - 1) / 2 / r1) with ((lambda ^ k - 1) / 2) by (field; lra).
    apply pow_incr. nra.
  Qed.

  Lemma cover_count r1 r2 centres : 0 < r1 -> 0 <= r2 -> forall points,
    (forall p, In p points -> exists z, In z centres /\ distance norm p z <= r2) ->
    apart r1 points -> INR (length points) <= (1 + 2 * r2 / r1) ^ d * INR (length centres).
  Proof.
    intros R1 R2. induction centres as [|z centres IH]; intros points Cover Apart.
    - destruct points as [|p]; [simpl; lra|]. destruct (Cover p) as (_ & [] & _). now left.
    - set (near := fun p => if Rle_dec (distance norm p z) r2 then true else false).
      cbn [length]. rewrite (filter_split near points), plus_INR, S_INR, Rmult_plus_distr_l.
      rewrite Rmult_1_r, Rplus_comm. apply Rplus_le_compat.
      + apply IH; [|now apply pairs_filter]. intros p I. apply filter_In in I as [I Far].
        destruct (Cover p I) as (w & [<-|W] & Near); eauto.
        unfold near in Far. now destruct Rle_dec.
      + apply ball_count with z; auto using pairs_filter. intros p I.
        apply filter_In in I as [_ Near]. unfold near in Near. now destruct Rle_dec.
  Qed.

  (** Lemma C.2 for any one packing, and without r1 < r2. A largest packing is a cover. *)
  Lemma packing_bound E r1 r2 points n : 0 < r1 -> 0 <= r2 ->
    is_packing norm E r1 points -> is_packing_number norm E r2 n ->
    INR (length points) <= (1 + 2 * r2 / r1) ^ d * INR n.
  Proof.
    intros R1 R2 [Inside Apart] [(centres & [In2 Apart2] & <-) Largest].
    apply cover_count; auto. intros p I. apply NNPP. intros None.
    apply (Nat.nle_succ_diag_l (length centres)), (Largest (p :: centres)).
    split; constructor; auto.
    - rewrite Forall_forall in Inside. auto.
    - apply Forall_forall. intros z Z. apply Rnot_le_lt. eauto.
  Qed.

  Lemma packing_weaken (E F : point d -> Prop) r s points :
    (forall x, E x -> F x) -> s <= r -> is_packing norm E r points -> is_packing norm F s points.
  Proof.
    intros Sub Le [Inside Apart]. split; [eapply Forall_impl; eauto|].
    rewrite <- (map_id points). revert Apart. apply pairs_map. intros; lra.
  Qed.

  Lemma packing_number_unique E r n k :
    is_packing_number norm E r n -> is_packing_number norm E r k -> n = k.
  Proof. intros [(p & P & <-) N] [(q & Q & <-) K]. apply Nat.le_antisymm; auto. Qed.

  Lemma packing_number_exists E r : is_bounded norm E -> 0 < r ->
    exists n, is_packing_number norm E r n.
  Proof.
    intros [B Bounded] Hr. destruct (natural_above ((1 + 2 * Rabs B / r) ^ d)) as [n Above].
    assert (Most : forall points, is_packing norm E r points -> (length points <= n)%nat).
    { intros [|z rest] [Inside Apart]; [simpl; lia|]. apply INR_le.
      eapply Rle_trans; [|left; exact Above]. apply ball_count with z; auto using Rabs_pos.
      rewrite Forall_forall in Inside. intros p I. eapply Rle_trans; [|apply Rle_abs].
      apply Bounded; apply Inside; simpl; auto. }
    clear Above. induction n as [|n IH].
    - exists O. split; auto. exists []. repeat constructor.
    - destruct (classic (exists points,
        is_packing norm E r points /\ length points = S n)) as [|No].
      + now exists (S n).
      + apply IH. intros points P. specialize (Most points P).
        assert (length points <> S n) by eauto. lia.
  Qed.
End Packing.

Theorem lemma_c_2 : Lemma_C_2.
Proof.
  intros d norm E r1 r2 n1 n2 Hnorm Radii [(points & P & <-) _] N2.
  apply (packing_bound Hnorm E); auto; lra.
Qed.

Theorem packing_number_is_defined : Packing_number_is_defined.
Proof.
  intros d norm E r Hnorm B Hr. destruct (packing_number_exists Hnorm E r B Hr) as [n N].
  exists n. split; auto. intros k. now apply packing_number_unique.
Qed.

Theorem diameter_is_defined : Diameter_is_defined.
Proof.
  intros d norm X [x Hx] B. destruct (diameter_exists X x Hx B) as [D HD].
  exists D. split; auto. intros D'. now apply is_lub_u.
Qed.

Lemma finite_choice (P : nat -> nat -> Prop) m :
  (forall k, exists n, P k n) -> exists n, forall k, (k <= m)%nat -> P k (n k).
Proof.
  intros H. induction m as [|m [n N]].
  - destruct (H O) as [n N]. exists (fun _ => n). intros k K. now replace k with O by lia.
  - destruct (H (S m)) as [last Last]. exists (fun k => if (k =? S m)%nat then last else n k).
    intros k K. destruct (Nat.eqb_spec k (S m)) as [->|]; auto. apply N. lia.
Qed.

Theorem complexity_is_defined : Complexity_is_defined.
Proof.
  intros d norm X f top L c beta eps0 eps Hnorm B HL Range.
  destruct (packing_number_exists Hnorm (near_optimal X f top eps) (eps / L)) as [n0 N0].
  { revert B. apply bounded_subset. now intros x []. }
  { apply Rdiv_lt_0_compat; lra. }
  set (e := scale eps0 eps).
  destruct (finite_choice
    (fun k => is_packing_number norm (layer X f top (e k) (e (k - 1)%nat)) (e k / L))
    (scale_count eps0 eps)) as [n N].
  { intros k. apply (packing_number_exists Hnorm).
    - revert B. apply bounded_subset. now intros x [].
    - apply Rdiv_lt_0_compat; auto. generalize (scale_at_least _ _ Range k). fold e. lra. }
  eexists. split.
  - exists n0, n. split; [exact N0|]. split; [|reflexivity]. intros k K. apply N, K.
  - intros total (k0 & k & K0 & K & ->). rewrite (packing_number_unique _ _ _ _ N0 K0). f_equal.
    apply sum_below_ext. intros i I. do 2 f_equal.
    eapply packing_number_unique; [apply N|apply K]; lia.
Qed.
