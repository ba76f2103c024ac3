(** Lemma 2.3. *)

From Coq Require Import Reals Lra Lia List Permutation.
From CmfoSpec Require Import Space Protocol Model Upper Ties.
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
    upper_tight : forall l, In l (selected s :: leaves s) ->
      upper l <= value (place l) + 3 * slack (place l);
    covered : (exists c, In c (waiting s) /\ cell P c x)
              \/ exists l, In l (leaves s) /\ cell P (place l) x /\ f x <= upper l;
    certificate_true : f x - value (recommendation s) <= certificate s
  }.

  Context {y : nat -> R} {st : nat -> state R} (Hs : is_search (doo_inputs P L) y st).
  Notation asked := (queried st).
  Hypothesis honest : forall t, Rabs (y t - value (asked t)) <= slack (asked t).

  Lemma lower_true t : lower (st t) <= value (recommendation (st t)).
  Proof.
    destruct (best_point _ _ _ Hs t) as (best & _ & -> & -> & _).
    pose proof (proj1 (abs_le_iff _ _) (honest best)).
    change (y best - slack (asked best) <= value (asked best)). lra.
  Qed.

  Lemma valid_at t : valid (st t).
  Proof.
    induction t as [|t [V1 V3 V4 _]].
    - pose proof (proj1 (abs_le_iff _ _) (honest O)) as H. simpl in H.
      pose proof (root_holds_X _ _ HP x Hx) as C. pose proof (cell_bound [] (root_live HP) C).
      destruct (search_start P L Hs) as (S1 & S2 & W & _ & S3).
      destruct (best_point _ _ _ Hs O) as (best & ->%Nat.le_0_r & S4 & _).
      split; rewrite ?S1, ?S2, ?S3, ?S4; cbn [upper queried]; try lra.
      + intros l [<-|[]]. simpl. lra.
      + left. setoid_rewrite W. apply (offspring_cover HP); auto. apply (root_live HP).
    - destruct (waiting_at HP H21 HL Hs t) as [rest W]. rewrite W in V4.
      pose proof (proj1 (abs_le_iff _ _) (honest (S t))) as H.
      pose proof (cell_bound _ (asked_live HP H21 HL Hs (S t))) as B.
      pose proof (selected_live HP H21 HL Hs (S t)) as Ls. pose proof (lower_true (S t)) as Low.
      destruct (search_step P L Hs _ _ _ W) as (C & _ & Tree).
      set (c := asked (S t)) in *. clearbody c. set (s' := st (S t)) in *. clearbody s'.
      set (pool := Leaf _ c :: leaves (st t)) in *.
      assert (Tight : forall l, In l pool -> upper l <= value (place l) + 3 * slack (place l))
        by (intros l [<-|I]; [simpl; lra|auto using in_cons]).
      assert (Cover : (exists c, In c rest /\ cell P c x)
                      \/ exists l, In l pool /\ cell P (place l) x /\ f x <= upper l).
      { destruct V4 as [(k & [<-|I] & Ck)|(l & I & Cl)]; [right|eauto|right].
        - eexists. split; [now left|]. simpl. split; auto. apply B in Ck. lra.
        - exists l. split; auto. now right. }
      destruct Tree as [(_ & T1 & T2 & T3)|(-> & perm & top & T2)].
      + split; rewrite ?C, ?T1, ?T2, ?T3; auto; [|lra]. intros l [<-|I]; auto using in_eq.
      + destruct Cover as [(k & [] & _)|(l & I & Cl & Ul)]. pose proof (top l I).
        split; try lra.
        * intros k. rewrite perm. auto.
        * rewrite <- perm in I. destruct I as [<-|I]; [left|eauto].
          destruct (offspring_cover (L := L) HP _ x Ls Hx Cl) as (k & I & Ck).
          exists k. now rewrite T2.
  Qed.

  Lemma selected_near_optimal t :
    f x - value (place (selected (st t))) <= 3 * slack (place (selected (st t))).
  Proof. destruct (valid_at t) as [A B _ _]. specialize (B _ (in_eq _ _)). lra. Qed.
End Valid.

Lemma answers_honest {d norm X P L f st} {A : algorithm d} {E : environment d} :
  is_partition X P -> Assumption_2_1 norm P -> 0 < L -> is_environment X f E ->
  is_search (doo_inputs P L) (fun t => y_at A E (S t)) st -> acts_as P L A E st ->
  forall t, Rabs (y_at A E (S t) - f (representative P (queried st t))) <= slack P L (queried st t).
Proof.
  intros HP H21 HL HE Hs acts t. unfold y_at. destruct (acts t) as (-> & -> & _).
  apply HE; [lia|apply (live_in_X HP), (asked_live HP H21 HL Hs)|apply (slack_pos H21 HL)].
Qed.

Theorem lipschitz_is_lipschitz_around : Lipschitz_is_lipschitz_around.
Proof. intros d norm X L f xstar Hf Hs x Hx. specialize (Hf _ _ Hs Hx). cases_lra. Qed.

Theorem lemma_2_3_for_any_ties : Lemma_2_3_for_any_ties.
Proof.
  intros d norm X P L A f xstar E [|t] HP H21 HL (st & Hs & acts) [Hx _] Hf HE Ht; [lia|].
  destruct (acts t) as (_ & _ & -> & ->).
  apply (valid_at HP H21 HL f xstar Hx Hf Hs (answers_honest HP H21 HL HE Hs acts)).
Qed.

Theorem lemma_2_3 : Lemma_2_3.
Proof.
  intros d norm X P L f xstar E t HP H21 HL.
  apply (lemma_2_3_for_any_ties d norm X P L); auto using model_follows_algorithm_1.
Qed.

Theorem lemma_2_3_bounds : Lemma_2_3_bounds.
Proof.
  intros d norm X P L f xstar E [|t] s HP H21 HL [Hx _] Hf HE; [easy|].
  rewrite (run_history P L _ _ eq_refl (answers_grow P L E)). intros [= <-].
  pose proof (model_searches P L (heard P L E)) as Hs.
  pose proof (answers_honest HP H21 HL HE Hs (model_acts P L E)) as honest.
  split; [apply (valid_at HP H21 HL f xstar Hx Hf Hs honest)|apply (lower_true f Hs honest)].
Qed.

Theorem doo_is_certified : Doo_is_certified.
Proof.
  intros d norm X P L HP H21 HL f E [|t] Hf HE Ht; [lia|].
  destruct (model_follows_algorithm_1 d P L E) as (st & Hs & acts).
  destruct (acts t) as (-> & -> & -> & ->). repeat split.
  - apply (live_in_X HP), (asked_live HP H21 HL Hs).
  - apply (slack_pos H21 HL).
  - apply (live_in_X HP), (recommendation_live HP H21 HL Hs).
  - intros x Hx. refine (certificate_true _ _ _ (valid_at HP H21 HL f x Hx _ Hs _ t)).
    + now apply lipschitz_is_lipschitz_around.
    + apply (answers_honest HP H21 HL HE Hs acts).
Qed.
