(** The theorems of Section 2 on the worked run of spec/algorithms.md, which shows that their
    hypotheses can be met: f(x) = 1 - |x - 1/3| on [0, 1], with L = 1 and exact answers. *)

From Coq Require Import QArith Qreals Reals Lra Lia List.
From CmfoSpec Require Import Space Protocol Model Upper Dyadic.
From CmfoProofs Require Import Sums Vectors Norms Packing Transfer Certificates CostBound DyadicBox.
Import ListNotations.
Open Scope R_scope.

Definition interval : point 1 -> Prop := box 1 (fun _ => 0) (fun _ => 1).
Definition halves : partition 1 := dyadic 1 (fun _ => 0) (fun _ => 1) 1.
Definition tent (x : point 1) : R := 1 - Rabs (fst x - 1 / 3).
Definition peak : point 1 := (1 / 3, tt).
Definition price (alpha : R) : R := / (alpha * alpha).

(** * The hypotheses *)

Lemma on_the_line (v : point 1) : sup_norm v = Rabs (fst v).
Proof. apply Rmax_right, Rabs_pos. Qed.

Lemma in_interval x : interval x <-> 0 <= fst x <= 1.
Proof. split; [intros H; apply (H O); lia|intros H [|] I; [auto|lia]]. Qed.

Lemma interval_diameter : is_diameter sup_norm interval 1.
Proof.
  split.
  - intros r (u & v & U%in_interval & V%in_interval & ->). unfold distance. rewrite on_the_line.
    simpl. cases_lra.
  - intros b H. apply H. exists (1, tt), (0, tt). unfold distance. rewrite !in_interval, on_the_line.
    simpl. cases_lra.
Qed.

Lemma halves_fit :
  is_partition interval halves /\ Assumption_2_1 sup_norm halves /\
  Assumption_2_2 sup_norm halves (1 / 2).
Proof.
  assert (B : is_box 1 (fun _ => 0) (fun _ => 1)) by (intros ? ?; lra).
  pose proof (sup_is_norm 1). pose proof (proj1 (shipped_norms_are_monotone 1%nat)).
  split; [now apply dyadic_is_partition|]. split; [apply dyadic_meets_2_1|apply dyadic_meets_2_2];
    auto; try (intros [|] ? _; [|lia]); rewrite ?on_the_line; simpl; cases_lra.
Qed.

Lemma tent_fits :
  is_maximiser interval tent peak /\ is_lipschitz sup_norm interval 1 tent /\
  is_lipschitz_around sup_norm interval 1 tent peak /\ is_environment interval tent (noiseless tent).
Proof.
  assert (interval peak) by (apply in_interval; simpl; lra).
  assert (is_lipschitz sup_norm interval 1 tent).
  { intros u v _ _. unfold distance, tent. rewrite on_the_line. simpl.
    generalize (fst u) (fst v). intros a b. apply abs_le_iff. cases_lra. }
  split; [split; auto; intros x _; unfold tent; simpl; cases_lra|].
  split; auto. split; [now apply lipschitz_is_lipschitz_around|].
  intros t x a _ _ A. unfold noiseless. generalize (tent x). intros. cases_lra.
Qed.

Lemma price_is_cost : is_cost price.
Proof. split; intros; [apply Rlt_le, Rinv_0_lt_compat|apply Rinv_le_contravar]; nra. Qed.

Lemma two_children : arity halves = 2%nat.
Proof. simpl. unfold is_halved. simpl. destruct (Rlt_dec 0 1); [easy|lra]. Qed.

Lemma constant_is_26 : upper_constant halves (1 / 2) = 26.
Proof. unfold upper_constant. rewrite two_children. simpl. lra. Qed.

Lemma has_complexity c beta eps : 0 < eps < 1 ->
  exists S, is_complexity sup_norm interval tent (tent peak) 1 c beta (1 * 1) eps S.
Proof.
  intros. edestruct (complexity_is_defined 1%nat sup_norm interval tent (tent peak) 1 c beta (1 * 1) eps)
    as (S & ? & _); eauto using sup_is_norm, diameter_bounded, interval_diameter; lra.
Qed.

(** * The run, computed on the rationals *)

Definition given : inputs Q := Inputs 2 (fun _ => true) 1%Q 1%Q (1 # 2).
Definition exact (x : Q) : Q := (if Qlt_le_dec x (1 # 3) then (2 # 3) + x else (4 # 3) - x)%Q.

Fixpoint exact_answers (t : nat) : list Q :=
  match t with
  | O => []
  | S s => let ys := exact_answers s in
           ys ++ [exact (centre rationals (fun _ => 0%Q) (fun _ => 1%Q) 1 (ask (run rationals given ys)) 0)]
  end.

Lemma run_eq ys :
  run reals (doo_inputs halves 1) (map Q2R ys) = option_map (map_state Q2R) (run rationals given ys).
Proof.
  rewrite <- (on_run _ _ _ Q2R_respects). f_equal. unfold doo_inputs. rewrite two_children. simpl.
  now rewrite RMicromega.Q2R_1.
Qed.

Lemma answers_eq t : answers (doo halves 1) (noiseless tent) t = map Q2R (exact_answers t).
Proof.
  induction t; auto. cbn [answers exact_answers]. rewrite IHt, map_app. cbn [map]. do 2 f_equal.
  cbn [next_point doo]. rewrite run_eq. set (s := run rationals _ _).
  replace (ask (option_map _ s)) with (ask s) by now destruct s.
  destruct (on_dyadic _ _ _ Q2R_respects (fun _ => 0%Q) (fun _ => 1%Q) 1 (ask s) 0) as [_ C].
  rewrite RMicromega.Q2R_0, RMicromega.Q2R_1 in C. unfold noiseless, tent.
  cbn [representative halves dyadic point_of fst]. rewrite C. generalize (centre rationals
    (fun _ => 0%Q) (fun _ => 1%Q) 1 (ask s) 0). intros x. unfold exact.
  destruct (Qlt_le_dec _ _) as [H%Qlt_Rlt|H%Qle_Rle]; rewrite ?Q2R_plus, ?Q2R_minus; revert H;
    generalize (Q2R x); unfold Q2R; simpl; intros; cases_lra.
Qed.

Notation xi := (xi_at (doo halves 1) (noiseless tent)).

Example worked_certificates :
  map xi (seq 1 8) = map Q2R [1; 29 # 12; 3 # 2; 11 # 8; 7 # 8; 7 # 8; 3 # 4; 29 # 48]%Q.
Proof.
  set (exact_xi t := match run rationals given (exact_answers t) with
                     | Some s => certificate s | None => 0%Q end).
  transitivity (map Q2R (map exact_xi (seq 1 8))); [|f_equal; now vm_compute].
  rewrite map_map. apply map_ext. intros t. unfold xi_at, exact_xi. cbn [certify doo].
  rewrite answers_eq, run_eq. destruct (run rationals _ _); [easy|symmetry; apply RMicromega.Q2R_0].
Qed.

Example worked_run_stops : forall tau, stops_at xi (5 / 8) tau <-> tau = 8%nat.
Proof.
  pose proof worked_certificates as H. revert H. generalize xi. intros u H.
  assert (S : stops_at u (5 / 8) 8).
  { unfold Q2R in H. simpl in H. injection H as ? ? ? ? ? ? ? ?. split; [lia|]. split; [lra|].
    intros t T. do 8 (destruct t as [|t]; [lia || lra|]). lia. }
  intros tau. split; [|now intros ->]. intros (T & A & B). destruct S as (_ & C & D).
  destruct (lt_eq_lt_dec tau 8) as [[|]|]; auto;
    [specialize (D tau ltac:(lia))|specialize (B 8%nat ltac:(lia))]; lra.
Qed.

(** * The theorems *)

Example lemma_2_3_on_the_worked_run : forall t, (1 <= t)%nat ->
  tent peak - tent (recommendation_at (doo halves 1) (noiseless tent) t) <= xi t.
Proof.
  intros t. apply (lemma_2_3 1%nat sup_norm interval); apply halves_fit || apply tent_fits || lra.
Qed.

Example theorem_2_4_on_the_worked_run :
  exists S, is_complexity sup_norm interval tent (tent peak) 1 price (1 / 2 / 3) (1 * 1) (5 / 8) S /\
    cost_until (doo halves 1) (noiseless tent) price 8 <= 26 * S + price (1 * 1).
Proof.
  destruct (has_complexity price (1 / 2 / 3) (5 / 8)) as [S HS]; [lra|]. exists S. split; auto.
  destruct halves_fit as (? & ? & ?), tent_fits as (? & ? & ? & ?).
  destruct (theorem_2_4 1%nat sup_norm interval 1 halves (1 / 2) 1 price tent peak (noiseless tent)
              (5 / 8) S) as (tau & ->%worked_run_stops & cost);
    auto using sup_is_norm, interval_diameter, price_is_cost; try lra.
  now rewrite constant_is_26 in cost.
Qed.

(** The constants that Section 2 gives for the unit cube in the sup norm. *)
Example unit_cube : forall d, let P := dyadic (S d) (fun _ => 0) (fun _ => 1) 1 in
  is_partition (box (S d) (fun _ => 0) (fun _ => 1)) P /\
  Assumption_2_1 sup_norm P /\ Assumption_2_2 sup_norm P (1 / 2).
Proof.
  intros d P. assert (B : is_box (S d) (fun _ => 0) (fun _ => 1)) by (intros ? ?; lra).
  pose proof (sup_is_norm (S d)). pose proof (proj1 (shipped_norms_are_monotone (S d))).
  assert (long : forall u i, (i < S d)%nat -> u i = 1 - 0 -> 1 <= sup_norm (point_of (S d) u)).
  { intros u i I E. eapply Rle_trans; [|apply (coord_le_sup_norm _ _ i)].
    rewrite coord_point_of, E by auto. cases_lra. }
  split; [now apply dyadic_is_partition|]. split; [apply dyadic_meets_2_1|apply dyadic_meets_2_2];
    auto; unfold diagonal, edge; try lra.
  - apply sup_norm_le; [lra|]. intros i I. rewrite coord_point_of by auto. cases_lra.
  - specialize (long (fun _ => 1 - 0) O ltac:(lia) eq_refl). lra.
  - intros i I _. eapply Rle_trans; [|apply (long _ i I); now rewrite Nat.eqb_refl]. lra.
Qed.
