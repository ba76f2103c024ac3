(** Steps from [says], which is about lists, to an export's statement, which names each variable. *)

From Coq Require Import QArith Reals List.
From CmfoExport Require Import Meaning Fractions.
Import ListNotations.
Local Open Scope R_scope.

Fixpoint all (l : list Prop) : Prop :=
  match l with [] => True | [P] => P | P :: l => P /\ all l end.

Lemma all_map {A} (P : A -> Prop) l : all (map P l) <-> Forall P l.
Proof.
  induction l as [|a l IH]; [easy|]. rewrite Forall_cons_iff, <- IH. destruct l; cbn; tauto.
Qed.

(** An export lists its rows in parts, since Coq cannot read very long lists. *)
Lemma all_rows f parts :
  Forall (meets f) (concat parts) <-> all (map (fun part => all (map (meets f) part)) parts).
Proof. rewrite all_map, Forall_concat. split; apply Forall_impl; intros part; apply all_map. Qed.

Lemma and_true (P : Prop) : P /\ True <-> P.
Proof. tauto. Qed.

Lemma max_with_0 a : Rmax (Rabs a) 0 = Rabs a.
Proof. apply Rmax_left, Rabs_pos. Qed.

(** Coq then compares the two forms by unfolding our definitions, and never a numeral. *)
Global Transparent real.
Global Strategy expand [real reals meets all inside bends_at signed says].

Ltac coordinates x H :=
  let Length := fresh in
  pose proof (inside_length _ _ H) as Length;
  repeat (destruct x as [|? x]; try discriminate Length); clear Length.

Ltac same_conjunction := repeat first [refine (and_true _) | refine (and_iff_compat_l _ _)].

Ltac same_bound :=
  cbv [size metric map map2 fold_right real Q2R Qnum Qden Rdiv]; rewrite ?max_with_0;
  lazymatch goal with
  | |- _ * sqrt _ = _ * sqrt _ => apply f_equal, f_equal; ring
  | |- _ => ring
  end.
