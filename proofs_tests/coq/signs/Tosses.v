(** Infinite sequences of coin tosses, and averages over their first tosses. *)

From Coq Require Import Reals Lra Lia Classical FunctionalExtensionality.
From CmfoSpec Require Import Space.
Open Scope R_scope.

(** The axioms of the reals already decide every proposition. *)
Lemma decide (P : Prop) : {P} + {~ P}.
Proof. destruct (ClassicalDedekindReals.sig_not_dec P); [left; now apply NNPP|now right]. Qed.

Definition tosses : Type := nat -> bool.
Definition flip (k : nat) (w : tosses) : tosses :=
  fun i => if (i =? k)%nat then negb (w i) else w i.

Lemma flip_here k w : flip k w k = negb (w k).
Proof. unfold flip. now rewrite Nat.eqb_refl. Qed.

Lemma flip_elsewhere k w i : i <> k -> flip k w i = w i.
Proof. unfold flip. now destruct (Nat.eqb_spec i k). Qed.

Lemma flip_twice k w : flip k (flip k w) = w.
Proof. extensionality i. unfold flip. now destruct (i =? k)%nat, (w i). Qed.

Lemma flip_commutes j k w : flip j (flip k w) = flip k (flip j w).
Proof. extensionality i. unfold flip. now destruct (i =? k)%nat, (i =? j)%nat. Qed.

(** The mean of g over the first n tosses, with the later ones as in w. *)
Fixpoint average (n : nat) (g : tosses -> R) (w : tosses) : R :=
  match n with O => g w | S k => (average k g w + average k g (flip k w)) / 2 end.

Definition agree (n : nat) (v w : tosses) : Prop := forall i, (i < n)%nat -> v i = w i.
Definition reads (n : nat) (g : tosses -> R) : Prop := forall v w, agree n v w -> g v = g w.

Lemma average_le n g h : (forall w, g w <= h w) -> forall w, average n g w <= average n h w.
Proof. intros H. induction n; simpl; auto. intros w. generalize (IHn w) (IHn (flip n w)). lra. Qed.

Lemma average_ext n g h w : (forall w, g w = h w) -> average n g w = average n h w.
Proof. intros H. apply Rle_antisym; apply average_le; intros v; rewrite H; lra. Qed.

Lemma average_const n a : forall w, average n (fun _ => a) w = a.
Proof. induction n; simpl; auto. intros. rewrite !IHn. lra. Qed.

Lemma average_plus n g h : forall w,
  average n (fun v => g v + h v) w = average n g w + average n h w.
Proof. induction n; simpl; auto. intros. rewrite !IHn. lra. Qed.

Lemma average_sum n k (g : nat -> tosses -> R) w :
  average n (fun v => sum_below k (fun j => g j v)) w = sum_below k (fun j => average n (g j) w).
Proof. induction k; simpl; [apply average_const|]. now rewrite average_plus, IHk. Qed.

Lemma average_flip n k g : forall w, average n (fun v => g (flip k v)) w = average n g (flip k w).
Proof. induction n; simpl; auto. intros w. now rewrite !IHn, (flip_commutes k). Qed.

Lemma average_forgets n k g : (k < n)%nat -> forall w, average n g (flip k w) = average n g w.
Proof.
  induction 1 as [|n _ IH]; intros w; simpl; [rewrite flip_twice; lra|].
  now rewrite flip_commutes, !IH.
Qed.

Lemma average_reads N g : reads N g -> forall n v w,
  (forall i, (n <= i < N)%nat -> v i = w i) -> average n g v = average n g w.
Proof.
  intros Reads. induction n; intros v w Same; simpl; [apply Reads; intros i I; apply Same; lia|].
  destruct (Bool.bool_dec (v n) (w n)) as [Eq|Differ]; [|rewrite Rplus_comm];
    f_equal; f_equal; apply IHn; intros i I; unfold flip;
    (destruct (Nat.eqb_spec i n) as [->|]; [destruct (v n), (w n); easy|apply Same; lia]).
Qed.

Lemma average_later n N g v w : reads n g -> (n <= N)%nat -> average N g v = average n g w.
Proof.
  intros Reads Le. revert v. induction Le as [|N _ IH]; intros v; simpl; [|rewrite !IH; lra].
  apply (average_reads n); auto. lia.
Qed.

(** Koenig's lemma: if growing sets that each read finitely many tosses cover all sequences, then
    one of them does. *)
Lemma one_covers (G : nat -> tosses -> R) :
  (forall n, reads n (G n)) -> (forall n m w, (n <= m)%nat -> G n w <= G m w) ->
  (forall w, exists n, 1 <= G n w) -> exists n, forall w, 1 <= G n w.
Proof.
  intros Reads Grows Covers.
  set (done := fun k w => exists n, forall v, agree k v w -> 1 <= G n v).
  set (path := fix path k := match k with
    | O => fun _ : nat => false
    | S j => if decide (done k (path j)) then flip j (path j) else path j end).
  destruct (classic (done O (path O))) as [[n Done]|Start].
  { exists n. intros w. apply Done. intros i I. lia. }
  assert (Never : forall k, ~ done k (path k)).
  { induction k; auto. simpl. destruct decide as [[n First]|]; auto. intros [m Second].
    apply IHk. exists (n + m)%nat. intros v V.
    destruct (Bool.bool_dec (v k) (path k k)) as [Eq|Differ];
      [apply Rle_trans with (G n v); [apply First|apply Grows; lia]
      |apply Rle_trans with (G m v); [apply Second|apply Grows; lia]];
      intros i I; unfold flip;
      (destruct (Nat.eqb_spec i k) as [->|]; [destruct (v k), (path k k); easy|apply V; lia]). }
  assert (Settles : forall i k, (i < k)%nat -> path k i = path (S i) i).
  { induction 1 as [|k I IH]; auto. rewrite <- IH. simpl. destruct decide; auto.
    apply flip_elsewhere. lia. }
  destruct (Covers (fun i => path (S i) i)) as [n Limit]. destruct (Never n). exists n. intros v V.
  rewrite (Reads n v (fun i => path (S i) i)); auto. intros i I. rewrite V; auto.
Qed.
