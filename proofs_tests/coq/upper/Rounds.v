(** What one round of Algorithm 1 does, and that the model's run is one of Algorithm 1. *)

From Coq Require Import Bool Reals Lra Lia List Permutation.
From CmfoSpec Require Import Space Protocol Model Upper Ties.
Import ListNotations.
Open Scope R_scope.

Lemma less_spec a b : reflect (a < b) (less reals a b).
Proof. simpl. destruct (Rlt_dec a b); now constructor. Qed.

(** The reals, compared by a test that may settle a tie either way. *)
Definition compared_by (test : R -> R -> bool) : numbers R :=
  {| of_Z := IZR; add := Rplus; sub := Rminus; mul := Rmult; div := Rdiv; less := test |}.

Definition is_comparison (test : R -> R -> bool) : Prop :=
  forall a b, BoolSpec (a <= b) (b <= a) (test a b).

Lemma less_is_comparison : is_comparison (less reals).
Proof. intros a b. destruct (less_spec a b); constructor; lra. Qed.

Lemma take_best_spec {test} rest : is_comparison test ->
  forall l best others, take_best (compared_by test) l rest = (best, others) ->
  Permutation (best :: others) (l :: rest) /\ forall k, In k (l :: rest) -> upper k <= upper best.
Proof.
  intros Ht. induction rest as [|next rest IH]; intros l best others H; cbn [take_best] in H.
  - injection H as <- <-. split; auto. intros k [<-|[]]. lra.
  - destruct (take_best _ next rest) as [b o] eqn:T. destruct (IH _ _ _ T) as [perm top].
    cbn [less compared_by] in H. destruct (Ht (upper b) (upper l)); injection H as <- <-; split; auto.
    + intros k [<-|I]; [|apply top in I]; lra.
    + rewrite perm_swap. now constructor.
    + intros k [<-|I]; [lra|auto].
Qed.

Lemma in_children K n c : In c (children K n) <-> exists j, (j < K)%nat /\ c = j :: n.
Proof.
  unfold children. rewrite in_map_iff. split; intros (j & A & B); exists j;
    rewrite in_seq in *; split; auto; lia.
Qed.

Lemma children_distinct K n : NoDup (children K n).
Proof. apply FinFun.Injective_map_NoDup, seq_NoDup. congruence. Qed.

Section Rounds.
  Context {d : nat} (P : partition d) (L : R).
  Notation given := (doo_inputs P L).

  (** L R delta^h at a node's depth: its accuracy, and the most that f varies over its cell. *)
  Definition slack (n : node) : R := L * diameter P * shrink P ^ depth n.

  Lemma upper_bound_eq y n :
    upper_bound reals given y (accuracy reals given n) (depth n) = y + 2 * slack n.
  Proof. change (y + slack n + slack n = y + 2 * slack n). ring. Qed.

  Definition offspring (n : node) : list node := children_in_X given n.

  Lemma in_offspring n c :
    In c (offspring n) <-> meets P c = true /\ exists j, (j < arity P)%nat /\ c = j :: n.
  Proof. unfold offspring. simpl. rewrite filter_In, in_children. tauto. Qed.

  Section AnyTies.
    Context {y : nat -> R} {st : nat -> state R} (Hs : is_search given y st).

    Lemma search_start :
      selected (st O) = Leaf (y O + 2 * slack []) [] /\ leaves (st O) = [] /\
      Permutation (waiting (st O)) (offspring []) /\
      lower (st O) = y O - slack [] /\ certificate (st O) = slack [].
    Proof.
      destruct (first_selection _ _ _ Hs) as (same%Permutation_sym%Permutation_length_1_inv & _ & W).
      unfold new_leaf in same. rewrite upper_bound_eq in same. injection same as A B. rewrite A in W.
      destruct (best_point _ _ _ Hs O) as (best & ->%Nat.le_0_r & _ & low & _).
      repeat split; auto. apply Hs.
    Qed.

    Lemma search_step t c rest : waiting (st t) = c :: rest ->
      let s' := st (S t) in
      let pool := Leaf (y (S t) + 2 * slack c) c :: leaves (st t) in
      certificate s' = upper (selected s') - lower s' /\
      (lower (st t) <= lower s' /\ y (S t) - slack c <= lower s') /\
      (rest <> [] /\ selected s' = selected (st t) /\ waiting s' = rest /\ leaves s' = pool
       \/ rest = [] /\ selects given pool s').
    Proof.
      intros W. assert (child : queried st (S t) = c) by (simpl; unfold next_child; now rewrite W).
      split; [apply Hs|]. split.
      - destruct (best_point _ _ _ Hs t) as (old & ? & _ & -> & _).
        destruct (best_point _ _ _ Hs (S t)) as (_ & _ & _ & _ & top).
        rewrite <- child. split; [apply top|apply (top (S t))]; lia.
      - generalize (later_selection _ _ _ Hs t). unfold new_leaf.
        now rewrite upper_bound_eq, child, W.
    Qed.
  End AnyTies.

  Lemma later_round_spec {test} (Ht : is_comparison test) s y :
    let c := next_child s in
    let rest := tl (waiting s) in
    let s' := later_round (compared_by test) given s y in
    let pool := Leaf (y + 2 * slack c) c :: leaves s in
    certificate s' = upper (selected s') - lower s' /\
    (lower s <= lower s' /\ y - slack c <= lower s') /\
    (recommendation s' = c /\ lower s' = y - slack c
     \/ recommendation s' = recommendation s /\ lower s' = lower s) /\
    (rest <> [] /\ selected s' = selected s /\ waiting s' = rest /\ leaves s' = pool
     \/ rest = [] /\ selects given pool s').
  Proof.
    unfold later_round, selects. generalize (next_child s). intros c.
    rewrite <- upper_bound_eq. change (lower_bound _ y _) with (y - slack c). cbn [less compared_by].
    destruct (tl (waiting s)).
    - destruct (take_best _ _ _) as [b o] eqn:T. apply (take_best_spec _ Ht) in T as [? ?].
      destruct (Ht (lower s) (y - slack c)); simpl; repeat split; auto 6; lra.
    - destruct (Ht (lower s) (y - slack c)); simpl; repeat split; auto; try lra;
        left; repeat split; discriminate.
  Qed.

  (** Rounds are counted from 0 here, as in Ties.v. *)
  Fixpoint state_by (test : R -> R -> bool) (y : nat -> R) (t : nat) : state R :=
    match t with
    | O => first_round reals given (y O)
    | S s => later_round (compared_by test) given (state_by test y s) (y t)
    end.

  Lemma any_comparison_searches test y : is_comparison test -> is_search given y (state_by test y).
  Proof.
    intros Ht. set (st := state_by test y). split.
    - reflexivity.
    - repeat split; auto. intros l [<-|[]]. apply Rle_refl.
    - induction t as [|t (best & B & rec & low & top)].
      + exists O. repeat split; auto. intros u ->%Nat.le_0_r. apply Rle_refl.
      + destruct (later_round_spec Ht (st t) (y (S t))) as (_ & [old new] & Rec & _).
        assert (forall u, (u <= S t)%nat -> guarantee given y st u <= lower (st (S t))).
        { intros u [U%top| ->]%Nat.le_succ_r; [exact (Rle_trans _ _ _ U old)|exact new]. }
        destruct Rec as [[A C]|[A C]]; [exists (S t)|exists best; rewrite <- rec, <- low]; auto.
    - intros t. apply (later_round_spec Ht).
    - intros t. unfold new_leaf. rewrite upper_bound_eq. apply (later_round_spec Ht).
  Qed.

  Definition state_at := state_by (less reals).
  Notation asked y := (queried (state_at y)).

  Lemma model_searches y : is_search given y (state_at y).
  Proof. apply any_comparison_searches, less_is_comparison. Qed.

  Section History.
    Variables (ys : nat -> list R) (y : nat -> R).
    Hypothesis start : ys O = [].
    Hypothesis grow : forall t, ys (S t) = ys t ++ [y t].

    Lemma run_history t : run reals given (ys (S t)) = Some (state_at y t).
    Proof.
      unfold run. induction t; rewrite grow, fold_left_app; [rewrite start|rewrite IHt]; easy.
    Qed.

    Lemma ask_history t : ask (run reals given (ys t)) = asked y t.
    Proof. destruct t; [now rewrite start|now rewrite run_history]. Qed.
  End History.

  Variable E : environment d.
  Definition heard (t : nat) : R := y_at (doo P L) E (S t).

  Lemma answers_grow t : answers (doo P L) E (S t) = answers (doo P L) E t ++ [heard t].
  Proof. unfold heard, y_at, x_at, alpha_at. now replace (S t - 1)%nat with t by lia. Qed.

  Lemma model_acts : acts_as P L (doo P L) E (state_at heard).
  Proof.
    intros t. unfold x_at, alpha_at, recommendation_at, xi_at. replace (S t - 1)%nat with t by lia.
    cbn [next_point next_accuracy recommend certify doo].
    now rewrite (ask_history _ _ eq_refl answers_grow), (run_history _ _ eq_refl answers_grow).
  Qed.

  (** The algorithm that goes through the states [st], whatever it is told. *)
  Definition replaying (st : nat -> state R) : algorithm d := {|
    next_point ys := representative P (queried st (length ys));
    next_accuracy ys := slack (queried st (length ys));
    recommend ys := representative P (recommendation (st (length ys - 1)%nat));
    certify ys := certificate (st (length ys - 1)%nat) |}.

  Lemma replaying_acts st : acts_as P L (replaying st) E st.
  Proof.
    assert (count : forall t, length (answers (replaying st) E t) = t).
    { induction t; auto. cbn [answers]. rewrite app_length, IHt. simpl. lia. }
    intros t. unfold x_at, alpha_at, recommendation_at, xi_at.
    cbn [next_point next_accuracy recommend certify replaying]. rewrite !count.
    now replace (S t - 1)%nat with t by lia.
  Qed.
End Rounds.

Theorem model_follows_algorithm_1 : Model_follows_algorithm_1.
Proof. intros d P L E. eexists. split; [apply model_searches|apply model_acts]. Qed.
