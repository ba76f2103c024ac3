(** What one round of the model does, and the run as a sequence of states. *)

From Coq Require Import Bool Reals Lra Lia List Permutation.
From CmfoSpec Require Import Space Protocol Model Upper.
Import ListNotations.
Open Scope R_scope.

Lemma less_spec a b : reflect (a < b) (less reals a b).
Proof. simpl. destruct (Rlt_dec a b); now constructor. Qed.

Lemma take_best_spec rest : forall l best others, take_best reals l rest = (best, others) ->
  Permutation (best :: others) (l :: rest) /\ forall k, In k (l :: rest) -> upper k <= upper best.
Proof.
  induction rest as [|next rest IH]; intros l best others H; cbn [take_best] in H.
  - injection H as <- <-. split; auto. intros k [<-|[]]. lra.
  - destruct (take_best reals next rest) as [b o] eqn:T. destruct (IH _ _ _ T) as [perm top].
    destruct (less_spec (upper b) (upper l)); injection H as <- <-; split; auto.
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

  Lemma first_round_eq y : first_round reals given y
    = State (Leaf (y + 2 * slack []) []) (offspring []) [] [] (y - slack []) (slack []).
  Proof.
    unfold first_round. change O with (depth []).
    now rewrite upper_bound_eq.
  Qed.

  Lemma later_round_spec s y c rest : waiting s = c :: rest ->
    let s' := later_round reals given s y in
    let pool := Leaf (y + 2 * slack c) c :: leaves s in
    certificate s' = upper (selected s') - lower s' /\
    (lower s <= lower s' /\ y - slack c <= lower s') /\
    (recommendation s' = c /\ lower s' = y - slack c
     \/ recommendation s' = recommendation s /\ lower s' = lower s) /\
    (rest <> [] /\ selected s' = selected s /\ waiting s' = rest /\ leaves s' = pool
     \/ rest = [] /\ waiting s' = offspring (place (selected s')) /\
        Permutation (selected s' :: leaves s') pool /\
        forall k, In k pool -> upper k <= upper (selected s')).
  Proof.
    intros W. unfold later_round, next_child. rewrite W. cbn [hd tl].
    rewrite upper_bound_eq. change (lower_bound reals y _) with (y - slack c).
    destruct rest.
    - destruct (take_best _ _ _) as [b o] eqn:T. apply take_best_spec in T.
      destruct (less_spec (lower s) (y - slack c)); simpl; repeat split; auto; lra.
    - destruct (less_spec (lower s) (y - slack c)); simpl; repeat split; auto; try lra;
        left; repeat split; discriminate.
  Qed.

  (** Rounds are counted from 0 here: [y t] answers [asked y t] and leads to [state_at y t]. *)
  Fixpoint state_at (y : nat -> R) (t : nat) : state R :=
    match t with
    | O => first_round reals given (y O)
    | S s => later_round reals given (state_at y s) (y t)
    end.

  Definition asked (y : nat -> R) (t : nat) : node :=
    match t with O => [] | S s => next_child (state_at y s) end.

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

  Lemma x_at_eq t : x_at (doo P L) E (S t) = representative P (asked heard t).
  Proof.
    unfold x_at. replace (S t - 1)%nat with t by lia. cbn [next_point doo].
    now rewrite (ask_history _ _ eq_refl answers_grow).
  Qed.

  Lemma alpha_at_eq t : alpha_at (doo P L) E (S t) = slack (asked heard t).
  Proof.
    unfold alpha_at. replace (S t - 1)%nat with t by lia. cbn [next_accuracy doo].
    now rewrite (ask_history _ _ eq_refl answers_grow).
  Qed.

  Lemma xi_at_eq t : xi_at (doo P L) E (S t) = certificate (state_at heard t).
  Proof. unfold xi_at. cbn [certify doo]. now rewrite (run_history _ _ eq_refl answers_grow). Qed.

  Lemma recommendation_at_eq t :
    recommendation_at (doo P L) E (S t) = representative P (recommendation (state_at heard t)).
  Proof.
    unfold recommendation_at. cbn [recommend doo].
    now rewrite (run_history _ _ eq_refl answers_grow).
  Qed.
End Rounds.
