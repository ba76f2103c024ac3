(** Theorem 2.4. Each query after the first is charged to the layer that holds its parent. *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Protocol Model Upper Ties.
From CmfoProofs Require Import Sums Vectors Packing Rounds Shape Certificates Counting Ending.
Import ListNotations.
Open Scope R_scope.

Lemma pairs_of_distinct {A B} (g : A -> B) (rel : B -> B -> Prop) l :
  NoDup l -> (forall a b, In a l -> In b l -> a <> b -> rel (g a) (g b)) ->
  ForallOrdPairs rel (map g l).
Proof.
  induction 1; intros apart; simpl; constructor; [|auto using in_cons].
  apply Forall_map, Forall_forall. intros b I. apply apart; auto with datatypes. congruence.
Qed.

Section Charges.
  Context {d : nat} {norm : point d -> R} {X : point d -> Prop} {P : partition d} {L nu : R}.
  Context {c : R -> R}.
  Hypothesis Hnorm : is_norm norm.
  Hypothesis Hc : is_cost c.
  Hypothesis HP : is_partition X P.
  Hypothesis H21 : Assumption_2_1 norm P.
  Hypothesis H22 : Assumption_2_2 norm P nu.
  Hypothesis HL : 0 < L.
  Notation slack := (slack P L).
  Notation rep := (representative P).
  Notation cost := (total (fun n => c (slack n))).

  (** The query n is a child of a node that is coarse at scale e. *)
  Definition coarse_parent (e : R) (n : node) : Prop :=
    exists j p, n = j :: p /\ (j < arity P)%nat /\ live (P := P) p /\ e < 3 * slack p.

  Lemma coarse_apart e p q : live (P := P) p -> live (P := P) q -> p <> q ->
    e < 3 * slack p -> e < 3 * slack q ->
    nu * e / (3 * L * diameter P) < distance norm (rep p) (rep q).
  Proof.
    intros [] [] N A B. destruct H21 as (_ & HR & _), H22 as [Hnu apart].
    eapply Rlt_le_trans; [|now apply apart]. unfold Rdiv. rewrite Rmult_assoc.
    apply Rmult_lt_compat_l; auto. apply (Rmult_lt_reg_r (3 * L * diameter P)); [nra|].
    rewrite Rmult_assoc, Rinv_l by nra. unfold Rounds.slack in *.
    apply Nat.max_case; lra.
  Qed.

  Lemma one_layer (Y : point d -> Prop) e count queries :
    0 < e -> is_packing_number norm Y (e / L) count -> NoDup queries ->
    (forall n, In n queries -> coarse_parent e n /\ Y (rep (tl n))) ->
    cost queries <= upper_constant P nu * (INR count * c (shrink P / 3 * e)).
  Proof.
    intros He Hcount once all. destruct H21 as (Hd & HR & _), H22 as [Hnu _], Hc as [pos mono].
    set (parents := nodup (list_eq_dec Nat.eq_dec) (map (@tl nat) queries)).
    assert (parent : forall p, In p parents -> live (P := P) p /\ e < 3 * slack p /\ Y (rep p)).
    { intros p (n & <- & [(j & q & -> & A) B]%all)%nodup_In%in_map_iff. simpl in *. tauto. }
    assert (few : (length queries <= arity P * length parents)%nat).
    { rewrite <- children_count. apply NoDup_incl_length; auto. intros n I.
      apply in_flat_map. exists (tl n). split; [now apply nodup_In, in_map|].
      destruct (all n I) as [(j & p & -> & J & _) _]. apply in_children. eauto. }
    assert (pack : is_packing norm Y (nu * e / (3 * L * diameter P)) (map rep parents)).
    { split; [apply Forall_map, Forall_forall, parent|].
      apply pairs_of_distinct; [apply NoDup_nodup|].
      intros p q A%parent B%parent N. apply coarse_apart; tauto. }
    eapply packing_bound with (r2 := e / L) in pack; eauto;
      [|apply Rdiv_lt_0_compat; nra|now apply Rlt_le, Rdiv_lt_0_compat].
    replace (2 * (e / L) / _) with (6 * diameter P / nu) in pack by (field; lra).
    rewrite map_length in pack. apply le_INR in few. rewrite mult_INR in few.
    assert (price : 0 < shrink P / 3 * e) by nra.
    eapply Rle_trans; [apply total_le_const with (c := c (shrink P / 3 * e))|].
    - intros n [(j & p & -> & _ & _ & A) _]%all. apply mono; auto.
      replace (slack (j :: p)) with (shrink P * slack p) by (unfold Rounds.slack; simpl; ring). nra.
    - rewrite <- Rmult_assoc. apply Rmult_le_compat_r; auto. unfold upper_constant.
      apply (Rmult_le_compat_l _ _ _ (pos_INR (arity P))) in pack. unfold node in *. lra.
  Qed.

  Variables (f : point d -> R) (top : R) (e : nat -> R) (count : nat -> nat).
  Notation gap n := (top - f (rep (tl n))).

  Lemma all_layers m : (forall k, (k <= m)%nat -> 0 < e k) ->
    (forall k, (1 <= k <= m)%nat ->
       is_packing_number norm (layer X f top (e k) (e (k - 1)%nat)) (e k / L) (count k)) ->
    forall queries, NoDup queries ->
    (forall n, In n queries -> e m < gap n <= e O /\ forall a, a < gap n -> coarse_parent a n) ->
    cost queries
    <= upper_constant P nu * sum_from_1 m (fun k => INR (count k) * c (shrink P / 3 * e k)).
  Proof.
    unfold sum_from_1. induction m; intros pos packs queries once all.
    - destruct queries as [|n ?]; [unfold total; simpl; lra|]. destruct (all n); [now left|lra].
    - rewrite (total_split _ (fun n => less reals (e m) (gap n))). cbn [sum_below].
      rewrite Rmult_plus_distr_l. apply Rplus_le_compat.
      + apply IHm; auto using NoDup_filter; [intros; apply packs; lia|].
        intros n [[A B]%all T]%filter_In. destruct (less_spec (e m) (gap n)); [tauto|easy].
      + eapply one_layer; [auto|apply packs; lia|now apply NoDup_filter|].
        intros n [[[A _] B]%all T]%filter_In. destruct (less_spec (e m) (gap n)); [easy|].
        split; auto. replace (S m - 1)%nat with m by lia. split; [|lra].
        destruct (B _ A) as (j & p & -> & _ & Lp & _). now apply (live_in_X HP).
  Qed.
End Charges.

Lemma cost_until_eq {d} {P : partition d} {L A E st} c n : acts_as P L A E st ->
  cost_until A E c (S n)
  = total (fun n => c (slack P L n)) (map (fun t => queried st (S t)) (seq 0 n))
    + c (L * diameter P).
Proof.
  intros acts. assert (alpha : forall t, alpha_at A E (S t) = slack P L (queried st t)) by apply acts.
  unfold cost_until, sum_from_1. induction n.
  - cbn [sum_below]. rewrite alpha. unfold slack, total. simpl. now rewrite Rmult_1_r.
  - rewrite seq_S, map_app, total_app. cbn [sum_below] in *. rewrite IHn, alpha.
    unfold total at 3. cbn [map fold_right Nat.add]. lra.
Qed.

Theorem theorem_2_4_for_any_scales : Theorem_2_4_for_any_scales.
Proof.
  intros d norm X D P nu L search c f xstar E m e n0 n Hnorm HD Hc HP H21 H22 HL follows [Hx _] Hf HE
    first pos pack0 packs price.
  destruct (any_run_ends (e m) HP H21 HL follows) as [tau stop]; auto. exists tau. split; auto.
  destruct follows as (st & Hs & acts), stop as (T & _ & above), tau as [|tau]; [lia|].
  rewrite (cost_until_eq _ _ acts). apply Rplus_le_compat_r.
  pose proof (later_queries_distinct tau HP H21 HL Hs) as once.
  set (queries := map _ _) in *. set (gap n := f xstar - f (representative P (tl n))).
  assert (all : forall q, In q queries -> X (representative P (tl q)) /\
            forall a, a <= e m \/ a < gap q -> coarse_parent (P := P) (L := L) a q).
  { intros q (t & <- & I%in_seq)%in_map_iff.
    destruct (asked_child HP H21 HL Hs t) as ([A _] & j & child). rewrite child in *.
    pose proof (selected_live HP H21 HL Hs t) as Lp. split; [now apply (live_in_X HP)|].
    intros a small. exists j, (place (selected (st t))).
    split; auto. split; [now inversion A|]. split; auto.
    pose proof (certificate_small _ (shape_at HP H21 HL Hs t)).
    pose proof (selected_near_optimal HP H21 HL f xstar Hx Hf Hs
                  (answers_honest HP H21 HL HE Hs acts) t).
    specialize (above (S t) ltac:(lia)). destruct (acts t) as (_ & _ & _ & xi).
    unfold gap in small. simpl in small. lra. }
  rewrite (total_split _ (fun q => less reals (e m) (gap q))), Rmult_plus_distr_l, Rplus_comm.
  apply Rplus_le_compat.
  - eapply (one_layer Hnorm Hc H21 H22 HL); eauto using NoDup_filter.
    intros q [[A B]%all G]%filter_In. destruct (less_spec (e m) (gap q)); [easy|].
    unfold gap in *. repeat split; auto; [apply B|]; lra.
  - apply (all_layers Hnorm Hc HP H21 H22 HL f (f xstar)); auto using NoDup_filter.
    intros q [[A B]%all G]%filter_In. destruct (less_spec (e m) (gap q)); [|easy].
    repeat split; auto. pose proof (Hf _ A).
    pose proof (diameter_bounds _ _ _ _ HD Hx A) as near.
    apply (Rmult_le_compat_l L) in near; lra.
Qed.

Theorem theorem_2_4_for_any_ties : Theorem_2_4_for_any_ties.
Proof.
  intros d norm X D P nu L A c f xstar E eps S Hnorm HD Hc HP H21 H22 HL follows Hx Hf HE range
    (n0 & n & pack0 & packs & ->).
  pose proof (theorem_2_4_for_any_scales d norm X D P nu L A c f xstar E
                (scale_count (L * D) eps) (scale (L * D) eps) n0 n) as H.
  cbv zeta in H. rewrite !scale_last in H by auto. apply H; auto.
  - rewrite scale_first by auto. lra.
  - intros k _. pose proof (scale_at_least _ _ range k). lra.
Qed.

Theorem theorem_2_4 : Theorem_2_4.
Proof.
  intros d norm X D P nu L c f xstar E eps S Hnorm HD Hc HP H21 H22 HL.
  apply theorem_2_4_for_any_ties; auto using model_follows_algorithm_1.
Qed.

Theorem cost_at_stop_is_sigma : Cost_at_stop_is_sigma.
Proof.
  intros d norm P L c E eps tau H21 HL [pos _] (T & small & above). split.
  - intros C (t & T' & cost & stop). eapply Rle_trans; [|apply cost].
    assert (later : (tau <= t)%nat) by (apply not_gt; intros N; specialize (above t (conj T' N)); lra).
    clear - later pos H21 HL. unfold cost_until, sum_from_1. induction later; [lra|].
    cbn [sum_below]. enough (0 <= c (alpha_at (doo P L) E (S m))) by lra.
    destruct (model_acts P L E m) as (_ & -> & _). apply pos, (slack_pos H21 HL).
  - intros b least. apply least. exists tau. auto using Rle_refl.
Qed.
