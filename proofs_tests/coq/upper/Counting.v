(** Sums over lists, the nodes of the tree down to a depth, and the first time a thing happens. *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Model Upper Noisy.
From CmfoProofs Require Import Rounds.
Import ListNotations.
Open Scope R_scope.

Definition total {A} (u : A -> R) (l : list A) : R := fold_right Rplus 0 (map u l).

Lemma total_app {A} (u : A -> R) l k : total u (l ++ k) = total u l + total u k.
Proof. unfold total. induction l; simpl; lra. Qed.

Lemma total_split {A} (u : A -> R) test l :
  total u l = total u (filter test l) + total u (filter (fun a => negb (test a)) l).
Proof. unfold total. induction l; simpl; [|destruct (test a); simpl]; lra. Qed.

Lemma total_le_const {A} (u : A -> R) c l :
  (forall a, In a l -> u a <= c) -> total u l <= INR (length l) * c.
Proof.
  rewrite <- Forall_forall. unfold total.
  induction 1; cbn [length map fold_right]; rewrite ?S_INR; simpl; lra.
Qed.

Lemma children_count K l : length (flat_map (children K) l) = (K * length l)%nat.
Proof.
  induction l; simpl; [lia|]. rewrite app_length, IHl. unfold children.
  rewrite map_length, seq_length. lia.
Qed.

Lemma nodes_at_count K h : length (nodes_at K h) = (K ^ h)%nat.
Proof. induction h; simpl; auto. now rewrite children_count, IHh. Qed.

Lemma in_nodes_at K h : forall n, In n (nodes_at K h) <-> is_node K n /\ depth n = h.
Proof.
  induction h; intros n; simpl.
  - split; [intros [<-|[]]; repeat constructor|destruct n; simpl; intuition discriminate].
  - rewrite in_flat_map. split.
    + intros (p & [A <-]%IHh & (j & J & ->)%in_children). split; auto. now constructor.
    + intros [[|j p J A] D]; [easy|]. exists p. rewrite IHh, in_children. eauto 6.
Qed.

Definition nodes_above (K h : nat) : list node := flat_map (nodes_at K) (seq 0 h).

Lemma in_nodes_above K h n : is_node K n -> (depth n < h)%nat -> In n (nodes_above K h).
Proof.
  intros. apply in_flat_map. exists (depth n). rewrite in_seq, in_nodes_at. intuition lia.
Qed.

(** Either the certificates stop, or they stay above eps for ever. *)
Lemma stops_or_not xi eps n :
  (exists tau, stops_at xi eps tau) \/ forall t, (1 <= t <= n)%nat -> eps < xi t.
Proof.
  induction n as [|n [|IH]]; [right; lia|auto|]. destruct (Rle_lt_dec (xi (S n)) eps).
  - left. exists (S n). repeat split; auto; [lia|]. intros. apply IH. lia.
  - right. intros t T. destruct (Nat.eq_dec t (S n)) as [->|]; auto. apply IH. lia.
Qed.
