(** c.MF-StoOO's next node is a measurable function of the earlier samples. Its state is, on each of
    finitely many events, one fixed tree whose numbers are measurable functions. *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Protocol Model Upper Probability Noisy.
From CmfoProofs Require Import Rounds Fields.
Import ListNotations.
Open Scope R_scope.

Section Predictable.
  Context {Omega : Type} {F : (Omega -> Prop) -> Prop} (HF : is_sigma_field F).

  Inductive piecewise {A B} (read : Omega -> B -> A) (g : Omega -> A) : Prop :=
  | one_piece b : (forall w, g w = read w b) -> piecewise read g
  | two_cases (test : Omega -> bool) yes no :
      F (fun w => test w = true) -> piecewise read yes -> piecewise read no ->
      (forall w, g w = if test w then yes w else no w) -> piecewise read g.

  Lemma piecewise_same {A B} {read : Omega -> B -> A} g h :
    piecewise read g -> (forall w, h w = g w) -> piecewise read h.
  Proof.
    intros [b E|test yes no T Y N E] same; [apply (one_piece _ _ b)|apply (two_cases _ _ test yes no)];
      auto; intros w; now rewrite same.
  Qed.

  Lemma piecewise_then {A B C D} {read : Omega -> B -> A} {read' : Omega -> D -> C} {g} next :
    piecewise read g -> (forall b, piecewise read' (fun w => next w (read w b))) ->
    piecewise read' (fun w => next w (g w)).
  Proof.
    induction 1 as [g b E|g test yes no T _ Y _ N E]; intros H.
    - apply (piecewise_same _ _ (H b)). congruence.
    - apply (two_cases _ _ test _ _ T (Y H) (N H)). intros w. rewrite E. now destruct (test w).
  Qed.

  Lemma piecewise_event {A B} {read : Omega -> B -> A} {g} (claim : A -> Prop) :
    piecewise read g -> (forall b, F (fun w => claim (read w b))) -> F (fun w => claim (g w)).
  Proof.
    induction 1 as [g b E|g test yes no T _ Y _ N E]; intros H.
    - apply (F_same HF _ _ (H b)). intros w. now rewrite E.
    - apply (F_same HF _ _ (F_or HF _ _ (F_and HF _ _ T (Y H)) (F_and HF _ _ (F_not HF _ T) (N H)))).
      intros w. rewrite E. destruct (test w); intuition easy.
  Qed.

  Record random := { value : Omega -> R; measurable : is_measurable F value }.
  Notation at_ w := (fun Y => value Y w).

  Definition plus (Y Z : random) := Build_random _ (measurable_plus HF _ _ (measurable Y) (measurable Z)).
  Definition times a (Y : random) := Build_random _ (measurable_scale HF a _ (measurable Y)).
  Definition const c := Build_random _ (measurable_const HF c).

  Lemma comparison Y Z : F (fun w => less reals (value Y w) (value Z w) = true).
  Proof.
    apply (F_same HF _ _ (F_less HF _ _ (measurable Y) (measurable Z))). intros w.
    apply Bool.reflect_iff, less_spec.
  Qed.

  Definition read_pair w (p : leaf random * list (leaf random)) :=
    (map_leaf (at_ w) (fst p), map (map_leaf (at_ w)) (snd p)).
  Definition read_state w := option_map (map_state (at_ w)).

  Lemma take_best_piecewise rest : forall l, piecewise read_pair
    (fun w => take_best reals (map_leaf (at_ w) l) (map (map_leaf (at_ w)) rest)).
  Proof.
    induction rest as [|next rest IH]; intros l; [now apply (one_piece _ _ (l, []))|].
    cbn [map take_best].
    apply (piecewise_then (fun w (p : leaf R * _) => let (best, others) := p in _) (IH next)).
    intros [best others]. eapply two_cases.
    - apply (comparison (upper best) (upper l)).
    - now apply (one_piece _ (fun w => read_pair w (l, next :: rest)) (l, next :: rest)).
    - now apply (one_piece _ (fun w => read_pair w (best, l :: others)) (best, l :: others)).
    - reflexivity.
  Qed.

  Context {d : nat} (P : partition d) (L : R).
  Notation given := (doo_inputs P L).

  Lemma tell_piecewise s Y :
    piecewise read_state (fun w => tell reals given (read_state w s) (value Y w)).
  Proof.
    set (c := match s with Some s => hd [] (waiting s) | None => [] end).
    set (new := Leaf (plus (plus Y (const (slack P L c))) (const (slack P L c))) c).
    set (low := plus Y (const (- slack P L c))). destruct s as [s|].
    2: now apply (one_piece _ _ (Some (State new (offspring P L []) [] [] low (const (slack P L []))))).
    set (finish rec lo w := Some (
      match tl (waiting s) with
      | _ :: _ => State (map_leaf (at_ w) (selected s)) (tl (waiting s))
                    (map (map_leaf (at_ w)) (new :: leaves s)) rec (value lo w)
                    (value (upper (selected s)) w - value lo w)
      | [] => let (best, others) :=
                take_best reals (map_leaf (at_ w) new) (map (map_leaf (at_ w)) (leaves s)) in
              State best (offspring P L (place best)) others rec (value lo w) (upper best - value lo w)
      end)).
    assert (H : forall rec lo, piecewise read_state (finish rec lo)).
    { intros rec lo. unfold finish.
      assert (piece : forall best todo others, piecewise read_state (fun w => Some (
                State (map_leaf (at_ w) best) todo (map (map_leaf (at_ w)) others) rec (value lo w)
                      (value (upper best) w - value lo w)))).
      { intros. apply (one_piece _ _
          (Some (State best todo others rec lo (plus (upper best) (times (-1) lo))))).
        intros w. cbn. unfold map_state. cbn. do 2 f_equal. lra. }
      destruct (tl (waiting s)); [|apply piece].
      apply (piecewise_then (fun w (p : leaf R * _) => Some (let (best, others) := p in _))
               (take_best_piecewise (leaves s) new)).
      intros [best others]. apply (piece best (offspring P L (place best)) others). }
    apply (two_cases _ _ _ _ _ (comparison (lower s) low) (H c low) (H (recommendation s) (lower s))).
    intros w. unfold tell, read_state, option_map, later_round.
    change (less reals (lower _) _) with (less reals (value (lower s) w) (value low w)).
    now destruct (less reals _ _).
  Qed.

  Variables (v gamma : R) (f : point d -> R) (zeta : nat -> nat -> Omega -> R).
  Notation after t w := (run reals given (means P L v gamma f (fun t u => zeta t u w) t)).

  Lemma ask_read s w : ask (read_state w s) = ask (option_map (map_state (fun _ => 0)) s).
  Proof. now destruct s. Qed.

  Lemma run_piecewise t : (forall s u, (s <= t)%nat -> is_measurable F (zeta s u)) ->
    piecewise read_state (fun w => after t w).
  Proof.
    induction t; intros known; [now apply (one_piece _ _ None)|].
    set (answer n w := mean (batch v gamma (arity P) (slack P L n) n)
                            (fun u => f (representative P n) + zeta (S t) u w)).
    apply piecewise_same with (fun w => tell reals given (after t w) (answer (ask (after t w)) w));
      [|intros w; cbn [means]; unfold run at 1; now rewrite fold_left_app].
    apply (piecewise_then (fun w s => tell reals given s (answer (ask s) w)) (IHt ltac:(auto))).
    intros s. set (n := ask (option_map (map_state (fun _ => 0)) s)).
    set (m := batch v gamma (arity P) (slack P L n) n).
    assert (M : is_measurable F (fun w => sum_from_1 m (fun u => f (representative P n) + zeta (S t) u w))).
    { apply (measurable_sum HF (fun u w => _ + zeta (S t) (S u) w)). intros.
      apply (measurable_plus HF); auto using (measurable_const HF). }
    apply (piecewise_same _ _ (tell_piecewise s (times (/ INR m) (Build_random _ M)))).
    intros w. rewrite ask_read. f_equal. apply Rmult_comm.
  Qed.

  Lemma next_node_known t (claim : node -> Prop) :
    (forall s u, (s <= t)%nat -> is_measurable F (zeta s u)) -> F (fun w => claim (ask (after t w))).
  Proof.
    intros known. apply (piecewise_event (fun s => claim (ask s)) (run_piecewise t known)).
    intros s. eapply (F_same HF _ _ (F_const HF _)). intros w. now rewrite ask_read.
  Qed.
End Predictable.
