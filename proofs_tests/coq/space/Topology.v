(** Compact and connected sets, Lemma C.1, and the equivalence of norms. *)

From Coq Require Import Reals List Lra Lia Classical.
From CmfoSpec Require Import Space SpaceStatements.
From CmfoProofs Require Import Sums Vectors Norms.
Import ListNotations.
Open Scope R_scope.

(** A property that spreads across a neighbourhood of each point of [a, b] spreads from a to b. *)
Lemma creep (P : R -> Prop) a b : a <= b -> P a ->
  (forall t, a <= t <= b -> exists r, 0 < r /\
     forall s u, a <= s <= t -> t <= u <= b -> t - s < r -> u - t < r -> P s -> P u) -> P b.
Proof.
  intros Le Start Step.
  destruct (completeness (fun s => a <= s <= b /\ P s)) as (t & Upper & Least).
  { exists b. intros s [? _]. lra. }
  { exists a. split; auto; lra. }
  assert (a <= t) by (apply Upper; split; auto; lra).
  assert (t <= b) by (apply Least; intros s [? _]; lra).
  destruct (Step t) as (r & Hr & Spread); [lra|].
  assert (Near : exists s, (a <= s <= b /\ P s) /\ t - r < s).
  { apply NNPP. intros No. enough (t <= t - r) by lra. apply Least. intros s S.
    apply Rnot_lt_le. eauto. }
  destruct Near as (s & S & Near). assert (s <= t) by now apply Upper. destruct S.
  destruct (Rlt_dec (b - t) r); [apply (Spread s); auto; lra|].
  enough (t + r / 2 <= t) by lra. apply Upper. split; [|apply (Spread s)]; auto; lra.
Qed.

(** Heine and Borel's argument, one coordinate at a time. *)
Lemma local_to_cube d (small : (point d -> Prop) -> Prop) B : 0 <= B ->
  (forall U V W : point d -> Prop, small U -> small V -> (forall x, W x -> U x \/ V x) ->
    small W) ->
  (forall x : nat -> R, exists r, 0 < r /\
     small (fun y => forall i, (i < d)%nat -> Rabs (coord y i - x i) < r)) ->
  small (fun y => forall i, Rabs (coord y i) <= B).
Proof.
  intros HB Union Local.
  set (tube := fun k (x : nat -> R) r (y : point d) => (forall i, (i < k)%nat ->
    Rabs (coord y i) <= B)
    /\ forall i, (k <= i < d)%nat -> Rabs (coord y i - x i) < r).
  assert (Tubes : forall k x, exists r, 0 < r /\ small (tube k x r)).
  { induction k as [|k IH]; intros x.
    - destruct (Local x) as (r & Hr & Small). exists r. split; auto.
      apply (Union _ _ _ Small Small). intros y [_ Y]. left. intros. apply Y. lia.
    - assert (Slice : forall t, exists r, 0 < r /\
        small (fun y => tube (S k) x r y /\ Rabs (coord y k - t) < r)).
      { intros t. destruct (IH (fun i => if (i =? k)%nat then t else x i)) as (r & Hr & Small).
        exists r. split; auto. apply (Union _ _ _ Small Small). intros y [[Low High] Y]. left.
        split; auto. intros i I. destruct (Nat.eqb_spec i k) as [->|]; auto. apply High. lia. }
      assert (Thin : forall r s y, r <= s -> tube (S k) x r y -> tube (S k) x s y).
      { intros r s y Le [Low High]. split; auto. intros i I. specialize (High i I). lra. }
      assert (Side : forall r y, tube (S k) x r y -> - B <= coord y k <= B).
      { intros r y [Low _]. apply abs_le_iff. auto. }
      enough (All : exists r, 0 < r /\ small (fun y => tube (S k) x r y /\ coord y k <= B)).
      { destruct All as (r & Hr & Small). exists r. split; auto.
        apply (Union _ _ _ Small Small). intros y Y. left. split; auto. apply (Side r y Y). }
      apply (creep (fun t => exists r, 0 < r /\ small (fun y => tube (S k) x r y /\ coord y k <= t))
        (- B)); [lra| |].
      + destruct (Slice (- B)) as (r & Hr & Small). exists r. split; auto.
        apply (Union _ _ _ Small Small). intros y [Y Below]. left. split; auto.
        destruct (Side r y Y). apply Rabs_def1; lra.
      + intros t _. destruct (Slice t) as (r & Hr & Small). exists r. split; auto.
        intros s u ? ? ? ? (r' & Hr' & Before). exists (Rmin r r'). split; [now apply Rmin_pos|].
        apply (Union _ _ _ Before Small). intros y [Y Below].
        destruct (Rle_dec (coord y k) s); [left|right]; split; eauto using Rmin_l, Rmin_r.
        apply Rabs_def1; lra. }
  destruct (Tubes d (fun _ => 0)) as (r & _ & Small). apply (Union _ _ _ Small Small).
  intros y Y. left. split; auto. lia.
Qed.

Section Topology.
  Context {d : nat} {norm : point d -> R} (Hnorm : is_norm norm).
  Implicit Types X : point d -> Prop.

  Lemma nearer_open x r : is_open norm (fun u => distance norm u x < r).
  Proof.
    intros u U. exists (r - distance norm u x). split; [lra|]. intros v V.
    generalize (distance_triangle Hnorm v u x). lra.
  Qed.

  Lemma farther_open x r : is_open norm (fun u => r < distance norm u x).
  Proof.
    intros u U. exists (distance norm u x - r). split; [lra|]. intros v V.
    generalize (distance_triangle Hnorm u v x). rewrite (distance_sym Hnorm u v). lra.
  Qed.

  Lemma distance_lipschitz X x : is_lipschitz norm X 1 (fun u => distance norm u x).
  Proof. intros u v _ _. rewrite Rmult_1_l. apply (distance_gap Hnorm). Qed.

  (** Without a maximiser, the open sets on which f stays below one of its values cover X. The
      highest of finitely many such values is then below itself. *)
  Lemma maximiser_on_compact X L f :
    is_compact norm X -> (exists x, X x) -> 0 < L -> is_lipschitz norm X L f ->
    exists xstar, is_maximiser X f xstar.
  Proof.
    intros Compact [x0 X0] HL Lip. apply NNPP. intros No.
    destruct (Compact (fun U => is_open norm U /\ exists z, X z /\ forall u, X u -> U u ->
      f u < f z))
      as (part & Part & Covers); [tauto| |].
    - intros x Hx. assert (Higher : exists z, X z /\ f x < f z).
      { apply NNPP. intros None. apply No. exists x. split; auto. intros z Z. apply Rnot_lt_le.
      eauto. }
      destruct Higher as (z & Z & Higher). exists (fun u => distance norm u x < (f z - f x) / L).
      split; [split; [apply nearer_open|]|].
      + exists z. split; auto. intros u U Near. apply (Rmult_lt_compat_l L) in Near; auto.
        replace (L * ((f z - f x) / L)) with (f z - f x) in Near by (field; lra).
        generalize (Lip u x U Hx). rewrite abs_le_iff. lra.
      + rewrite (distance_self Hnorm). apply Rdiv_lt_0_compat; lra.
    - assert (Top : exists z, X z /\ forall U u, In U part -> X u -> U u -> f u < f z).
      { clear Covers. induction Part as [|U part (_ & z & Z & Below) _ (w & W & Rest)].
        - exists x0. now split.
        - destruct (Rle_dec (f z) (f w)); [exists w|exists z]; split; auto;
            intros V u [<-|I] Hu Vu; eauto;
            [specialize (Below u Hu Vu)|specialize (Rest V u I Hu Vu)]; lra. }
      destruct Top as (z & Z & Top). destruct (Covers z Z) as (U & I & Uz).
      specialize (Top U z I Z Uz). lra.
  Qed.

  Lemma farthest X x : is_compact norm X -> X x ->
    exists z, X z /\ forall u v, X u -> X v -> distance norm u v <= 2 * distance norm z x.
  Proof.
    intros Compact Hx. destruct (maximiser_on_compact X 1 (fun u => distance norm u x))
      as (z & Z & Far); eauto using distance_lipschitz, Rlt_0_1.
    exists z. split; auto. intros u v U V. generalize (distance_triangle Hnorm u x v).
    rewrite (distance_sym Hnorm x v). generalize (Far u U) (Far v V). lra.
  Qed.

  Lemma compact_bounded X : is_compact norm X -> is_bounded norm X.
  Proof.
    intros Compact. destruct (classic (exists x, X x)) as [[x Hx]|Empty].
    - destruct (farthest X x Compact Hx) as (z & _ & Far). eexists. exact Far.
    - exists 0. intros u v U. destruct Empty. eauto.
  Qed.

  Lemma distance_positive u v : u <> v -> 0 < distance norm u v.
  Proof.
    intros Differ. apply Rnot_le_lt. intros Zero. apply Differ, point_ext. intros i _.
    destruct (norm_between _ Hnorm) as (low & high & Low & _ & Between).
    assert (Sup : sup_norm (vsub u v) <= 0).
    { generalize (Between (vsub u v)). unfold distance in Zero. nra. }
    generalize (Rle_trans _ _ _ (coord_le_sup_norm d _ i) Sup). coords. rewrite abs_le_iff. lra.
  Qed.

  Lemma compact_closed X : is_compact norm X -> is_closed norm X.
  Proof.
    intros Compact x Out. destruct (classic (exists u, X u)) as [Some|Empty].
    - destruct (maximiser_on_compact X 1 (fun u => - distance norm u x)) as (z & Z & Nearest);
        auto using Rlt_0_1.
      { intros u v U V. generalize (distance_lipschitz X x u v U V). rewrite !abs_le_iff. lra. }
      exists (distance norm z x). split; [apply distance_positive; congruence|].
      intros v Near V. specialize (Nearest v V). simpl in Nearest. lra.
    - exists 1. split; [lra|]. intros v _ V. eauto.
  Qed.

  Lemma closed_bounded_compact X : is_closed norm X -> is_bounded norm X -> is_compact norm X.
  Proof.
    intros Closed [B Bounded] cover Open Covers.
    destruct (classic (exists x, X x)) as [[x0 X0]|Empty].
    2: { exists []. split; auto. intros x Hx. destruct Empty. eauto. }
    destruct (norm_between _ Hnorm) as (low & high & Low & High & Between).
    assert (Cube : forall x i, X x -> Rabs (coord x i) <= B / low + sup_norm x0).
    { intros x i Hx. assert (sup_norm (vsub x x0) <= B / low).
      { apply le_div; auto. generalize (Between (vsub x x0)) (Bounded x x0 Hx X0).
        unfold distance. lra. }
      generalize (coord_le_sup_norm d (vsub x x0) i) (coord_le_sup_norm d x0 i). coords.
      rewrite !abs_le_iff. lra. }
    assert (Near : forall x r, 0 < r -> exists s, 0 < s /\ forall y : point d,
      (forall i, (i < d)%nat -> Rabs (coord y i - x i) < s) -> distance norm y (point_of d x) < r).
    { intros x r Hr. assert (0 < r / (2 * high)) by (apply Rdiv_lt_0_compat; lra).
      exists (r / (2 * high)). split; auto. intros y Y. eapply Rle_lt_trans; [apply Between|].
      apply Rle_lt_trans with (high * (r / (2 * high))); [|field_simplify; lra].
      apply Rmult_le_compat_l, sup_norm_le; try lra. intros i I. coords.
      rewrite coord_point_of by auto. left. auto. }
    destruct (local_to_cube d (fun W => exists part, Forall cover part /\
      forall x, X x -> W x -> exists U, In U part /\ U x) (B / low + sup_norm x0))
      as (part & Part & Finite); [| | |eauto 6].
    - eapply Rle_trans; [apply Rabs_pos|apply (Cube x0 O X0)].
    - intros U V W (p & P & InU) (q & Q & InV) Sub. exists (p ++ q).
      split; [now apply Forall_app|]. intros x Hx Wx.
      destruct (Sub x Wx); [destruct (InU x) as (O & I & Ox)|destruct (InV x) as (O & I & Ox)];
        eauto 6 using in_or_app.
    - intros x. destruct (classic (X (point_of d x))) as [Inside|Outside].
      + destruct (Covers _ Inside) as (U & HU & Ux). destruct (Open U HU _ Ux) as (r & Hr & Ball).
        destruct (Near x r Hr) as (s & Hs & Within). exists s. split; auto.
        exists [U]. split; auto. intros y _ Y. exists U. simpl. auto.
      + destruct (Closed _ Outside) as (r & Hr & Ball).
        destruct (Near x r Hr) as (s & Hs & Within). exists s. split; auto.
        exists []. split; auto. intros y Hy Y. destruct (Ball y); auto.
  Qed.

  (** Lemma C.1 by erratum 5: if the distance were missed, the nearer and the farther points would
      split X. *)
  Lemma point_at_distance X rho x eps :
    is_compact norm X -> is_connected norm X -> is_diameter norm X rho ->
    X x -> 0 <= eps <= rho / 2 -> exists u, X u /\ distance norm u x = eps.
  Proof.
    intros Compact Connected [_ Least] Hx Range. apply NNPP. intros Missed.
    assert (Split : forall u, X u -> distance norm u x < eps \/ eps < distance norm u x).
    { intros u U. apply Rdichotomy. eauto. }
    destruct (Connected _ _ (nearer_open x eps) (farther_open x eps) Split) as (u & _ & ?);
      [| |lra].
    - exists x. split; auto. generalize (Split x Hx). rewrite (distance_self Hnorm). lra.
    - destruct (farthest X x Compact Hx) as (z & Z & Far). exists z. split; auto.
      enough (rho <= 2 * distance norm z x) by (generalize (Split z Z); lra).
      apply Least. intros r (u & v & U & V & ->). auto.
  Qed.
End Topology.

Theorem lemma_c_1 : Lemma_C_1.
Proof.
  intros d norm X rho x eps Dim Hnorm Compact Connected Diam Hx Range.
  assert (Unit : forall v, 0 < norm v -> norm (vscale (/ norm v) v) = 1).
  { intros v V. rewrite (norm_scale _ Hnorm), Rabs_pos_eq; [field; lra|].
    left. now apply Rinv_0_lt_compat. }
  destruct (Req_dec eps 0) as [->|].
  - eexists. split.
    + apply (Unit (vsub (point_of d (fun _ => 1)) (point_of d (fun _ => 0)))).
      apply (distance_positive Hnorm). intros Eq. apply (f_equal (fun p => coord p 0)) in Eq.
      rewrite !coord_point_of in Eq by lia. lra.
    + replace (vadd x _) with x by (by_coords; ring). exact Hx.
  - destruct (point_at_distance Hnorm X rho x eps) as (u & U & Dist); auto. unfold distance in Dist.
    eexists. split; [apply (Unit (vsub u x)); lra|]. rewrite Dist.
    replace (vadd x _) with u by (by_coords; field; lra). exact U.
Qed.

Theorem compact_is_closed_and_bounded : Compact_is_closed_and_bounded.
Proof.
  intros d norm X Hnorm. split; [|intros []];
    auto using compact_closed, compact_bounded, closed_bounded_compact.
Qed.

Theorem maximiser_exists : Maximiser_exists.
Proof. intros d norm X L f Hnorm. now apply maximiser_on_compact. Qed.

Theorem convex_is_connected : Convex_is_connected.
Proof.
  intros d norm X Hnorm Convex U V OpenU OpenV Covers (u & Xu & Uu) (v & Xv & Vv).
  apply NNPP. intros Disjoint. set (path := fun t => vadd u (vscale t (vsub v u))).
  assert (On : forall t, 0 <= t <= 1 -> X (path t)) by (intros; now apply Convex).
  assert (Stays : forall W t, is_open norm W -> W (path t) ->
    exists r, 0 < r /\ forall s, Rabs (s - t) < r -> W (path s)).
  { intros W t Open Wt. destruct (Open _ Wt) as (r & Hr & Ball).
    assert (Len := norm_nonneg Hnorm (vsub v u)). set (len := norm (vsub v u)) in *.
    exists (r / (len + 1)). split; [apply Rdiv_lt_0_compat; lra|]. intros s Near. apply Ball.
    unfold distance. replace (vsub (path s) (path t)) with (vscale (s - t) (vsub v u))
      by (unfold path; by_coords; ring).
    rewrite (norm_scale _ Hnorm). fold len. apply (Rmult_lt_compat_r (len + 1)) in Near; [|lra].
    replace (r / (len + 1) * (len + 1)) with r in Near by (field; lra).
    generalize (Rabs_pos (s - t)). lra. }
  apply Disjoint. exists v. repeat split; auto.
  replace v with (path 1) by (unfold path; by_coords; ring).
  apply (creep (fun t => U (path t)) 0); [lra| |].
  - now replace (path 0) with u by (unfold path; by_coords; ring).
  - intros t T. destruct (Covers _ (On t T)) as [Ut|Vt].
    + destruct (Stays U t OpenU Ut) as (r & Hr & Near). exists r. split; auto.
      intros. apply Near, Rabs_def1; lra.
    + destruct (Stays V t OpenV Vt) as (r & Hr & Near). exists r. split; auto.
      intros s w ? ? ? ? Us. destruct Disjoint. exists (path s).
      repeat split; auto; [apply On|apply Near, Rabs_def1]; lra.
Qed.

(** * Every norm lies between two multiples of the sup norm *)

Section AnyNorm.
  Variables (d : nat) (norm : point d -> R).
  Hypothesis Scale : forall a v, norm (vscale a v) = Rabs a * norm v.
  Hypothesis Triangle : forall u v, norm (vadd u v) <= norm u + norm v.
  Hypothesis Definite : forall v, norm v = 0 -> forall i, coord v i = 0.

  Lemma any_norm_nonneg v : 0 <= norm v.
  Proof.
    generalize (Triangle v (vscale (-1) v)).
    replace (vadd v _) with (vscale 0 v) by (by_coords; ring).
    rewrite !Scale, Rabs_R0, Rabs_left; lra.
  Qed.

  Lemma any_norm_above : exists high, 0 < high /\ forall v, norm v <= high * sup_norm v.
  Proof.
    set (head := fun k (v : point d) => point_of d (fun i => if (i <? k)%nat then coord v i else
      0)).
    assert (Heads : forall k, exists high, 0 < high /\ forall v,
      norm (head k v) <= high * sup_norm v).
    { induction k as [|k (high & High & IH)].
      - exists 1. split; [lra|]. intros v. replace (head O v) with (vscale 0 v).
        + rewrite Scale, Rabs_R0. generalize (sup_norm_nonneg d v). lra.
        + by_coords. unfold head. rewrite coord_point_of by auto. simpl. ring.
      - set (e := point_of d (fun i => if (i =? k)%nat then 1 else 0)).
        assert (E := any_norm_nonneg e). exists (high + norm e). split; [lra|]. intros v.
        replace (head (S k) v) with (vadd (head k v) (vscale (coord v k) e)).
        + eapply Rle_trans; [apply Triangle|]. rewrite Scale.
          generalize (IH v) (Rmult_le_compat_r _ _ _ E (coord_le_sup_norm d v k)). lra.
        + by_coords. unfold head, e. rewrite !coord_point_of by auto.
          destruct (Nat.ltb_spec i k), (Nat.ltb_spec i (S k)), (Nat.eqb_spec i k);
            subst; lia || ring. }
    destruct (Heads d) as (high & High & Bound). exists high. split; auto. intros v.
    replace v with (head d v) at 1; auto. by_coords. unfold head. rewrite coord_point_of by auto.
    destruct (Nat.ltb_spec i d); auto; lia.
  Qed.

  (** The norm attains its least value on the unit sphere of the sup norm. *)
  Lemma any_norm_below : exists low, 0 < low /\ forall v, low * sup_norm v <= norm v.
  Proof.
    assert (Sup := sup_is_norm d). set (zero := point_of d (fun _ => 0)).
    assert (From0 : forall v, distance sup_norm v zero = sup_norm v).
    { intros v. unfold distance, zero. f_equal. by_coords. rewrite coord_point_of by auto. ring. }
    assert (Least : exists low, 0 < low /\ forall v, sup_norm v = 1 -> low <= norm v).
    { destruct (classic (exists v : point d, sup_norm v = 1)) as [Some|Empty].
      2: { exists 1. split; [lra|]. intros v V. destruct Empty. eauto. }
      destruct any_norm_above as (high & High & Above).
      destruct (maximiser_on_compact Sup (fun v => sup_norm v = 1) high (fun v => - norm v))
        as (z & Z & Min); auto.
      - apply (closed_bounded_compact Sup).
        + intros u Off. exists (Rabs (1 - sup_norm u)). split; [apply Rabs_pos_lt; lra|].
          intros v Near On. generalize (distance_gap Sup v u zero). rewrite !From0, On. lra.
        + exists 2. intros u v U V. generalize (distance_triangle Sup u zero v).
          rewrite (distance_sym Sup zero), !From0. lra.
      - assert (Half : forall u v, norm u <= norm v + high * distance sup_norm u v).
        { intros u v. generalize (Triangle v (vsub u v)) (Above (vsub u v)).
          replace (vadd v _) with u by (by_coords; ring). unfold distance. lra. }
        intros u v _ _. generalize (Half u v) (Half v u).
        rewrite (distance_sym Sup v u), abs_le_iff. lra.
      - exists (norm z). split; [|intros v V; generalize (Min v V); lra].
        destruct (any_norm_nonneg z) as [|Zero]; auto. enough (sup_norm z <= 0) by lra.
        apply sup_norm_le; [lra|]. intros i _. rewrite Definite, Rabs_R0; auto; lra. }
    destruct Least as (low & Low & Least). exists low. split; auto. intros v.
    destruct (sup_norm_nonneg d v) as [Pos| <-]; [|generalize (any_norm_nonneg v); lra].
    specialize (Least (vscale (/ sup_norm v) v)).
    rewrite Scale, (norm_scale _ Sup), Rabs_pos_eq in Least by (left; now apply Rinv_0_lt_compat).
    replace (norm v) with (/ sup_norm v * norm v * sup_norm v) by (field; lra).
    apply Rmult_le_compat_r; [lra|]. apply Least. field. lra.
  Qed.
End AnyNorm.

Theorem every_norm : Every_norm.
Proof.
  intros d norm Scale Triangle Definite. split; auto.
  destruct (any_norm_below d norm) as (low & ? & ?), (any_norm_above d norm) as (high & ? & ?);
    auto.
  exists low, high. auto.
Qed.
