(** Lemma 2.3. *)

From Coq Require Import Reals Lra Lia List Permutation.
From CmfoSpec Require Import Space Protocol Model Upper.
From CmfoProofs Require Import Sums Rounds Shape.
Import ListNotations.
Open Scope R_scope.

Section Valid.
  Context {d : nat} {norm : point d -> R} {X : point d -> Prop} {P : partition d} {L : R}.
  Hypothesis HP : is_partition X P.
  Hypothesis H21 : Assumption_2_1 norm P.
  Hypothesis HL : 0 < L.
  Variables (f : point d -> R) (x : point d).
  Hypothesis Hx : X x.
  Hypothesis around : is_lipschitz_around norm X L f x.
  Notation slack := (slack P L).
  Notation value n := (f (representative P n)).

  Lemma cell_bound n : live (P := P) n -> cell P n x -> f x <= value n + slack n.
  Proof.
    intros A C. pose proof (around _ (live_in_X HP n A)).
    pose proof (proj2 (proj2 H21) n _ _ (proj1 A) C (live_in_cell HP n A)) as near.
    apply (Rmult_le_compat_l L) in near; unfold Rounds.slack; lra.
  Qed.

  Record valid (s : state R) : Prop := {
    selected_high : f x <= upper (selected s);
    lower_true : lower s <= value (recommendation s);
    upper_tight : forall l, In l (selected s :: leaves s) ->
      upper l <= value (place l) + 3 * slack (place l);
    covered : (exists c, In c (waiting s) /\ cell P c x)
              \/ exists l, In l (leaves s) /\ cell P (place l) x /\ f x <= upper l;
    certificate_true : f x - value (recommendation s) <= certificate s
  }.

  Variable y : nat -> R.
  Notation st := (state_at P L y).
  Notation asked := (asked P L y).
  Hypothesis honest : forall t, Rabs (y t - value (asked t)) <= slack (asked t).

  Lemma valid_at t : valid (st t).
  Proof.
    induction t as [|t [V1 V2 V3 V4 _]].
    - pose proof (proj1 (abs_le_iff _ _) (honest O)) as H. simpl in H.
      pose proof (root_holds_X _ _ HP x Hx) as C. pose proof (cell_bound [] (root_live HP) C).
      cbn [state_at]. rewrite first_round_eq.
      split; cbn [waiting selected recommendation leaves lower certificate upper]; try lra.
      + intros l [<-|[]]. simpl. lra.
      + left. apply (offspring_cover HP); auto. apply (root_live HP).
    - destruct (waiting_at HP H21 HL y t) as [rest W]. rewrite W in V4.
      pose proof (proj1 (abs_le_iff _ _) (honest (S t))) as H.
      pose proof (cell_bound _ (asked_live HP H21 HL y (S t))) as B.
      pose proof (selected_live HP H21 HL y (S t)) as Ls.
      destruct (later_round_spec P L _ (y (S t)) _ _ W) as (C & _ & Rec & Tree).
      cbn [state_at] in *. set (s' := later_round _ _ _ _) in *. set (c := asked (S t)) in *.
      clearbody s' c. set (pool := Leaf _ c :: leaves (st t)) in *.
      assert (Low : lower s' <= value (recommendation s'))
        by (destruct Rec as [[-> ->]|[-> ->]]; lra).
      assert (Tight : forall l, In l pool -> upper l <= value (place l) + 3 * slack (place l))
        by (intros l [<-|I]; [simpl; lra|auto using in_cons]).
      assert (Cover : (exists c, In c rest /\ cell P c x)
                      \/ exists l, In l pool /\ cell P (place l) x /\ f x <= upper l).
      { destruct V4 as [(k & [<-|I] & Ck)|(l & I & Cl)]; [right|eauto|right].
        - eexists. split; [now left|]. simpl. split; auto. apply B in Ck. lra.
        - exists l. split; auto. now right. }
      destruct Tree as [(_ & T1 & T2 & T3)|(-> & T2 & perm & top)].
      + split; rewrite ?C, ?T1, ?T2, ?T3; auto; [|lra]. intros l [<-|I]; auto using in_eq.
      + destruct Cover as [(k & [] & _)|(l & I & Cl & Ul)]. pose proof (top l I).
        split; try lra.
        * intros k. rewrite perm. auto.
        * rewrite <- perm in I. destruct I as [<-|I]; [left|eauto].
          rewrite T2. now apply (offspring_cover HP).
  Qed.

  Lemma selected_near_optimal t :
    f x - value (place (selected (st t))) <= 3 * slack (place (selected (st t))).
  Proof. destruct (valid_at t) as [A _ B _ _]. specialize (B _ (in_eq _ _)). lra. Qed.
End Valid.

Lemma heard_honest {d norm X P L f} {E : environment d} :
  is_partition X P -> Assumption_2_1 norm P -> 0 < L -> is_environment X f E ->
  forall t, let n := asked P L (heard P L E) t in
    Rabs (heard P L E t - f (representative P n)) <= slack P L n.
Proof.
  intros HP H21 HL HE t n. unfold heard, y_at. rewrite x_at_eq, alpha_at_eq.
  apply HE; [lia|apply (live_in_X HP), (asked_live HP H21 HL)|apply (slack_pos H21 HL)].
Qed.

Theorem lipschitz_is_lipschitz_around : Lipschitz_is_lipschitz_around.
Proof. intros d norm X L f xstar Hf Hs x Hx. specialize (Hf _ _ Hs Hx). cases_lra. Qed.

Theorem lemma_2_3 : Lemma_2_3.
Proof.
  intros d norm X P L f xstar E [|t] HP H21 HL [Hx _] Hf HE Ht; [lia|].
  rewrite xi_at_eq, recommendation_at_eq.
  apply (valid_at HP H21 HL f xstar Hx Hf _ (heard_honest HP H21 HL HE)).
Qed.

Theorem lemma_2_3_bounds : Lemma_2_3_bounds.
Proof.
  intros d norm X P L f xstar E [|t] s HP H21 HL [Hx _] Hf HE; [easy|].
  rewrite (run_history P L _ _ eq_refl (answers_grow P L E)). intros [= <-].
  split; apply (valid_at HP H21 HL f xstar Hx Hf _ (heard_honest HP H21 HL HE)).
Qed.

Theorem doo_is_certified : Doo_is_certified.
Proof.
  intros d norm X P L HP H21 HL f E [|t] Hf HE Ht; [lia|].
  rewrite x_at_eq, alpha_at_eq, xi_at_eq, recommendation_at_eq. repeat split.
  - apply (live_in_X HP), (asked_live HP H21 HL).
  - apply (slack_pos H21 HL).
  - apply (live_in_X HP), (shape_at HP H21 HL).
  - intros x Hx. apply (valid_at HP H21 HL f x Hx); [|apply (heard_honest HP H21 HL HE)].
    now apply lipschitz_is_lipschitz_around.
Qed.
