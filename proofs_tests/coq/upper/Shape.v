(** What holds of the search's tree whatever is observed. No node is queried twice. *)

From Coq Require Import Reals Lra Lia List Permutation.
From CmfoSpec Require Import Space Protocol Model Upper Ties.
From CmfoProofs Require Import Rounds.
Import ListNotations.
Open Scope R_scope.

Lemma NoDup_append {A} (l k : list A) :
  NoDup l -> NoDup k -> (forall a, In a l -> ~ In a k) -> NoDup (l ++ k).
Proof.
  induction 1; simpl; auto. intros Hk apart. constructor; auto.
  rewrite in_app_iff. firstorder.
Qed.

Section Shape.
  Context {d : nat} {norm : point d -> R} {X : point d -> Prop} {P : partition d} {L : R}.
  Hypothesis HP : is_partition X P.
  Hypothesis H21 : Assumption_2_1 norm P.
  Hypothesis HL : 0 < L.
  Notation slack := (slack P L).

  Definition live (n : node) : Prop := is_node (arity P) n /\ meets P n = true.

  Lemma slack_pos n : 0 < slack n.
  Proof. destruct H21 as ((? & _) & ? & _). repeat apply Rmult_lt_0_compat; auto using pow_lt. Qed.

  Lemma root_live : live [].
  Proof.
    destruct (not_empty _ _ HP) as [x Hx]. split; [constructor|].
    apply (meets_X _ _ HP); [constructor|]. eauto using root_holds_X.
  Qed.

  Lemma live_in_X n : live n -> X (representative P n).
  Proof. intros [A B]. now apply (represented _ _ HP). Qed.

  Lemma live_in_cell n : live n -> cell P n (representative P n).
  Proof. intros [A B]. now apply (represented _ _ HP). Qed.

  Lemma offspring_live n c : live n -> In c (offspring P L n) -> live c /\ exists j, c = j :: n.
  Proof. intros [A _] (M & j & J & ->)%in_offspring. repeat split; eauto. now constructor. Qed.

  Lemma offspring_cover n x :
    live n -> X x -> cell P n x -> exists c, In c (offspring P L n) /\ cell P c x.
  Proof.
    intros [A _] Hx C. apply (children_cover _ _ HP) in C as (j & J & C); auto.
    exists (j :: n). split; auto. apply in_offspring. split; eauto.
    apply (meets_X _ _ HP); eauto. now constructor.
  Qed.

  Lemma offspring_exist n : live n -> offspring P L n <> [].
  Proof.
    intros A Z. destruct (offspring_cover n _ A (live_in_X n A) (live_in_cell n A)) as (c & I & _).
    now rewrite Z in I.
  Qed.

  Lemma arity_pos : (1 <= arity P)%nat.
  Proof.
    pose proof (offspring_exist _ root_live) as N. destruct (offspring P L []) as [|c r] eqn:O; [easy|].
    destruct (proj1 (in_offspring P L [] c)) as (_ & j & J & _); [rewrite O; now left|lia].
  Qed.

  Record shape (s : state R) : Prop := {
    some_waiting : waiting s <> [];
    waiting_live : forall c, In c (waiting s) -> live c /\ exists j, c = j :: place (selected s);
    leaves_live : forall l, In l (selected s :: leaves s) ->
      live (place l) /\ upper l - 3 * slack (place l) <= lower s;
    certificate_small : certificate s <= 3 * slack (place (selected s))
  }.

  Lemma waits_for_offspring n todo : live n -> Permutation todo (offspring P L n) ->
    todo <> [] /\ forall c, In c todo -> live c /\ exists j, c = j :: n.
  Proof.
    intros A perm. split.
    - intros ->. now apply Permutation_nil, (offspring_exist n A) in perm.
    - intros c. rewrite perm. now apply offspring_live.
  Qed.

  Context {y : nat -> R} {st : nat -> state R} (Hs : is_search (doo_inputs P L) y st).
  Notation asked := (queried st).

  Lemma shape_step t : shape (st t) -> shape (st (S t)).
  Proof.
    intros [S1 S2 S4 _]. destruct (waiting (st t)) as [|c rest] eqn:W; [easy|].
    destruct (search_step P L Hs t c rest W) as (C & (L1 & L2) & Tree).
    set (s' := st (S t)) in *. clearbody s'.
    destruct (S2 c) as [Lc _]; [now left|].
    assert (A : forall l, In l (selected s' :: leaves s') ->
                live (place l) /\ upper l - 3 * slack (place l) <= lower s').
    { intros l I.
      assert (O : l = Leaf (y (S t) + 2 * slack c) c \/ In l (selected (st t) :: leaves (st t))).
      { destruct Tree as [(_ & T1 & _ & T2)|(_ & T & _)];
          [rewrite T1, T2 in I|rewrite T in I]; simpl in *; intuition. }
      destruct O as [->|[]%S4]; simpl; split; auto; lra. }
    destruct (A (selected s')) as [Ls Us]; [now left|].
    split; auto; [| |lra].
    - destruct Tree as [(N & _ & -> & _)|(_ & _ & _ & T)]; [auto|apply (waits_for_offspring _ _ Ls T)].
    - destruct Tree as [(_ & -> & -> & _)|(_ & _ & _ & T)];
        [auto using in_cons|apply (waits_for_offspring _ _ Ls T)].
  Qed.

  Lemma shape_at t : shape (st t).
  Proof.
    induction t; [|now apply shape_step]. destruct (search_start P L Hs) as (A & B & W & C & D).
    pose proof root_live as root. pose proof (slack_pos []).
    destruct (waits_for_offspring _ _ root W). split; rewrite ?A, ?B, ?C, ?D; auto; [|simpl; lra].
    intros l [<-|[]]. simpl. split; auto. lra.
  Qed.

  Lemma waiting_at t : exists rest, waiting (st t) = asked (S t) :: rest.
  Proof.
    pose proof (some_waiting _ (shape_at t)). simpl. unfold next_child.
    destruct (waiting (st t)); simpl; [easy|eauto].
  Qed.

  Lemma asked_child t : live (asked (S t)) /\ exists j, asked (S t) = j :: place (selected (st t)).
  Proof. apply (waiting_live _ (shape_at t)). destruct (waiting_at t) as [r ->]. now left. Qed.

  Lemma asked_live t : live (asked t).
  Proof. destruct t; [apply root_live|apply asked_child]. Qed.

  Lemma recommendation_live t : live (recommendation (st t)).
  Proof. destruct (best_point _ _ _ Hs t) as (best & _ & -> & _). apply asked_live. Qed.

  Lemma selected_live t : live (place (selected (st t))).
  Proof. apply (leaves_live _ (shape_at t)). now left. Qed.

  (** [past] holds the nodes queried so far. The parent of any node met is past, and no leaf. *)
  Record fresh (past todo open : list node) : Prop := {
    met_once : NoDup (todo ++ past);
    open_once : NoDup open;
    open_past : incl open past;
    parent_closed : forall j p, In (j :: p) (todo ++ past) -> In p past /\ ~ In p open
  }.

  Lemma fresh_query past c todo open : fresh past (c :: todo) open -> fresh (c :: past) todo (c :: open).
  Proof.
    intros [A B C D]. assert (N : ~ In c past) by (inversion A; auto with datatypes). split.
    - now rewrite <- Permutation_middle.
    - constructor; auto.
    - auto with datatypes.
    - intros j p I. rewrite <- Permutation_middle in I. apply D in I. simpl. split; [tauto|].
      intros [->|]; tauto.
  Qed.

  Lemma fresh_select past pool n open :
    fresh past [] pool -> Permutation (n :: open) pool -> fresh past (offspring P L n) open.
  Proof.
    intros [A B C D] perm. rewrite <- perm in B. apply NoDup_cons_iff in B as [B1 B2].
    assert (sub : incl (n :: open) pool) by (intros a; now apply Permutation_in). split; auto.
    - apply NoDup_append; auto; [apply NoDup_filter, children_distinct|].
      intros a (_ & j & _ & ->)%in_offspring [_ I]%D. apply I, sub. now left.
    - intros a I. apply C, sub. now right.
    - intros j p [(_ & k & _ & [= -> ->])%in_offspring|[I N]%D]%in_app_iff; split; auto.
      + apply C, sub. now left.
      + contradict N. apply sub. now right.
  Qed.

  Lemma fresh_reorder past todo todo' open :
    Permutation todo' todo -> fresh past todo open -> fresh past todo' open.
  Proof. intros perm [A B C D]. split; auto; [|intros j p]; rewrite perm; eauto. Qed.

  Fixpoint past (t : nat) : list node := match t with O => [] | S s => asked s :: past s end.

  Lemma fresh_at t : fresh (past (S t)) (waiting (st t)) (map place (leaves (st t))).
  Proof.
    induction t.
    - destruct (search_start P L Hs) as (_ & -> & W & _).
      apply (fresh_reorder _ _ _ _ W), fresh_select with (pool := [[]]); auto.
      split; simpl; try (repeat constructor; easy); [apply incl_refl|now intros j p [|]].
    - destruct (waiting_at t) as [rest W]. rewrite W in IHt. apply fresh_query in IHt.
      destruct (search_step P L Hs _ _ _ W) as (_ & _ & Tree).
      destruct Tree as [(_ & _ & -> & ->)|(-> & perm & _ & order)]; auto.
      apply (fresh_reorder _ _ _ _ order), (fresh_select _ _ _ _ IHt), (Permutation_map place perm).
  Qed.

  Lemma asked_once s t : asked s = asked t -> s = t.
  Proof.
    assert (earlier : forall a b, (a < b)%nat -> asked a <> asked b).
    { intros a [|b] less same; [lia|]. pose proof (met_once _ _ _ (fresh_at b)) as N.
      destruct (waiting_at b) as [rest W]. rewrite W, <- same in N.
      apply NoDup_cons_iff in N as [N _]. apply N, in_or_app. right.
      clear - less. induction less; [now left|now right]. }
    intros same. destruct (lt_eq_lt_dec s t) as [[H|]|H]; auto; now destruct (earlier _ _ H).
  Qed.
End Shape.
