(** A list as a Braun tree, in which an item is found by the bits of its index. *)

From Coq Require Import ZArith List.

Inductive table (A : Type) := Empty | Node (first : A) (even odd : table A).
Arguments Empty {A}.
Arguments Node {A}.

Fixpoint prepend {A} (a : A) (t : table A) : table A :=
  match t with Empty => Node a Empty Empty | Node b even odd => Node a (prepend b odd) even end.

Definition table_of {A} : list A -> table A := fold_right prepend Empty.

(** Counts from 1. *)
Fixpoint at_place {A} (t : table A) (n : positive) : option A :=
  match t, n with
  | Empty, _ => None
  | Node a _ _, xH => Some a
  | Node _ even _, xO n => at_place even n
  | Node _ _ odd, xI n => at_place odd n
  end.

Definition look_up {A} (t : table A) (i : Z) : option A :=
  match Z.succ i with Zpos n => at_place t n | _ => None end.

Lemma in_prepend {A} (c : A) t : forall a n,
  at_place (prepend a t) n = Some c -> a = c \/ exists m, at_place t m = Some c.
Proof.
  induction t as [|b even _ odd IH]; intros a [n|n|] H; try discriminate; cbn in H.
  1, 4: left; congruence.
  - right. exists (xO n). exact H.
  - right. destruct (IH _ _ H) as [<-|[m M]]; [exists xH | exists (xI m)]; easy.
Qed.

Lemma looked_up {A} (l : list A) i c : look_up (table_of l) i = Some c -> In c l.
Proof.
  unfold look_up. destruct Z.succ as [|n|]; try discriminate. revert n.
  induction l as [|a l IH]; intros n H; [discriminate|].
  destruct (in_prepend _ _ _ _ H) as [E|[m M]]; [left; exact E | right; exact (IH m M)].
Qed.
