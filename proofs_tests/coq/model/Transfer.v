(** A map that respects the arithmetic takes a run to a run. [Q2R] is such a map. *)

From Coq Require Import Reals QArith Qreals Lra List.
From CmfoSpec Require Import Model.
Import ListNotations.

Section Transfer.
  Context {A B : Type} (a : numbers A) (b : numbers B) (F : A -> B).

  Record respects : Prop := {
    on_Z : forall z, of_Z b z = F (of_Z a z);
    on_add : forall x y, add b (F x) (F y) = F (add a x y);
    on_sub : forall x y, sub b (F x) (F y) = F (sub a x y);
    on_mul : forall x y, mul b (F x) (F y) = F (mul a x y);
    on_div : forall x y, div b (F x) (F y) = F (div a x y);
    on_less : forall x y, less b (F x) (F y) = less a x y
  }.
  Hypothesis H : respects.

  Ltac push := repeat (rewrite (on_Z H) || rewrite (on_add H) || rewrite (on_sub H)
                       || rewrite (on_mul H) || rewrite (on_div H) || rewrite (on_less H)).

  Lemma on_variation given h : variation b (map_inputs F given) h = F (variation a given h).
  Proof.
    destruct given as [K meets L R delta]. simpl.
    replace (power b (F delta) h) with (F (power a delta h)); [now push|].
    induction h; simpl; [|rewrite <- IHh]; now push.
  Qed.

  Lemma on_children given n : children_in_X (map_inputs F given) n = children_in_X given n.
  Proof. now destruct given. Qed.

  Lemma on_take_best rest : forall l, take_best b (map_leaf F l) (map (map_leaf F) rest)
    = let (best, others) := take_best a l rest in (map_leaf F best, map (map_leaf F) others).
  Proof.
    induction rest as [|next rest IH]; intros l; simpl; auto.
    rewrite IH. destruct (take_best a next rest). simpl. push. now destruct (less a _ _).
  Qed.

  Lemma on_tell given s y : tell b (map_inputs F given) (option_map (map_state F) s) (F y)
    = option_map (map_state F) (tell a given s y).
  Proof.
    destruct s as [s|]; unfold tell; simpl; f_equal;
      unfold later_round, first_round, upper_bound, lower_bound, accuracy, next_child; simpl;
      rewrite !on_variation; push; [|now rewrite on_children].
    destruct (tl (waiting s)).
    - change (Leaf (F ?u) ?n) with (map_leaf F (Leaf u n)).
      rewrite on_take_best. destruct (take_best a _ _). simpl. rewrite on_children.
      destruct (less a _ _); now push.
    - destruct (less a _ _); now push.
  Qed.

  Lemma on_run given ys :
    run b (map_inputs F given) (map F ys) = option_map (map_state F) (run a given ys).
  Proof.
    unfold run. induction ys using rev_ind; auto.
    rewrite map_app, !fold_left_app, IHys. apply on_tell.
  Qed.

  Lemma on_dyadic low high d n i :
    dyadic_arity b (fun k => F (low k)) (fun k => F (high k)) d = dyadic_arity a low high d /\
    centre b (fun k => F (low k)) (fun k => F (high k)) d n i = F (centre a low high d n i).
  Proof.
    assert (T : forall j, takes_upper b (fun k => F (low k)) (fun k => F (high k)) d j i
                          = takes_upper a low high d j i).
    { induction d; intros; simpl; auto. unfold is_halved. rewrite !IHd. now push. }
    split.
    - clear T. induction d; simpl; auto. unfold is_halved. rewrite IHd. now push.
    - induction n; cbn [centre]; unfold half_side; [now push|].
      rewrite T, IHn. destruct (takes_upper _ _ _ _ _ _); now push.
  Qed.
End Transfer.

Lemma Q2R_red q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_respects : respects rationals reals Q2R.
Proof.
  split; intros; cbn [of_Z add sub mul div less rationals reals];
    unfold Qplus', Qminus', Qmult'; rewrite ?Q2R_red.
  - unfold Q2R. simpl. lra.
  - now rewrite Q2R_plus.
  - now rewrite Q2R_minus.
  - now rewrite Q2R_mult.
  - destruct (Qeq_dec y 0) as [Z|N]; [|now rewrite Q2R_div].
    rewrite (Qeq_eqR _ _ Z), (Qeq_eqR (x / y) 0), RMicromega.Q2R_0.
    + unfold Rdiv. rewrite Rinv_0. ring.
    + rewrite Z. apply Qmult_0_r.
  - destruct (Qle_bool y x) eqn:T, (Rlt_dec _ _) as [R|R]; auto.
    + apply Qle_bool_iff, Qle_Rle in T. lra.
    + apply Rnot_lt_le, Rle_Qle, Qle_bool_iff in R. congruence.
Qed.

Theorem rational_run_is_real_run : Rational_run_is_real_run.
Proof.
  pose proof Q2R_respects as H. split; [|split; [|split; [|split]]]; intros.
  - now apply on_run.
  - now apply on_variation.
  - unfold node_risk. now rewrite (on_Z _ _ _ H), (on_div _ _ _ H).
  - unfold batch_size. now rewrite (on_Z _ _ _ H), !(on_mul _ _ _ H), !(on_div _ _ _ H).
  - apply (on_dyadic _ _ _ H).
Qed.
