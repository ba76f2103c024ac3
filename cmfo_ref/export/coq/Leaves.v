(** The leaves of a tree fill its box, and each leaf bounds every function that fits. *)

From Coq Require Import QArith Qabs Reals List Bool Lra.
From CmfoExport Require Import Meaning Checker Fractions Distances Parabolas.
Import ListNotations.
Local Open Scope R_scope.

Lemma halves_fill c B : forall axis below above z,
  halves B axis c = Some (below, above) -> inside B z -> inside below z \/ inside above z.
Proof.
  induction B as [|[low high] B IH]; intros axis below above [|s z] E Z; try easy.
  cbn in E. destruct Z as [[Low High] Z], Z.eqb.
  - destruct andb; [|easy]. injection E as <- <-. cbn. destruct (Rle_lt_dec s c); auto using Rlt_le.
  - destruct halves as [[]|] eqn:E'; [|easy]. injection E as <- <-. cbn.
    destruct (IH _ _ _ _ E' Z); auto.
Qed.

Lemma walk_fills covers z tree : forall stack,
  walk covers stack tree = true -> Exists (fun B => inside B z) stack ->
  exists B leaf, covers B leaf = true /\ inside B z.
Proof.
  induction tree as [|e tree IH]; intros [|B stack] E Z; try easy.
  apply Exists_cons in Z. destruct e; cbn in E.
  2-4: destruct covers eqn:C in E; [destruct Z; eauto | easy].
  destruct halves as [[]|] eqn:H; [|easy]. apply (IH _ E).
  destruct Z as [Z|Z]; [destruct (halves_fill _ _ _ _ _ _ H Z)|]; auto.
Qed.

Lemma far_is_farthest B : forall z c, inside B z -> shorter (map2 Rminus z (reals c)) (reals (far B c)).
Proof.
  induction B as [|[low high] B IH]; intros [|s z] [|c0 c] Z; try contradiction; constructor.
  - push. cbn [fst snd]. destruct Z as [Z _]. eapply Rle_trans; [|apply Rle_abs]. apply abs_le.
    generalize (Rmax_l (c0 - low) (high - c0)) (Rmax_r (c0 - low) (high - c0)). lra.
  - apply IH, Z.
Qed.

Lemma minus_is_exact u v : shorter (map2 Rminus (reals u) (reals v)) (reals (minus u v)).
Proof. rewrite reals_minus. induction map2; constructor; [apply Rle_refl | easy]. Qed.

Lemma no_way X : forall u w v, inside X u -> inside X w ->
  shorter (map2 Rminus u w) (reals v) -> forallb (Qeq_bool 0) v = true -> u = w.
Proof.
  induction X as [|[] X IH]; intros [|a u] [|b w] v U W H E; try contradiction; [easy|].
  destruct v as [|c v]; inversion_clear H as [|? ? ? ? Head Tail]. cbn [forallb] in E.
  apply andb_prop in E as [Zero E]. f_equal; [|apply (IH _ _ v); [apply U | apply W | easy..]].
  rewrite <- (eq_true _ _ Zero), real_whole, Rabs_R0 in Head. apply abs_le in Head. lra.
Qed.

Lemma between_corners B : forall a b z,
  pairwise (fun side low => Qle_bool low (fst side)) B a = true ->
  pairwise (fun side high => Qle_bool (snd side) high) B b = true ->
  inside B z -> inside (combine a b) z.
Proof.
  induction B as [|[low high] B IH]; intros [|a0 a] [|b0 b] [|s z] Ha Hb Z;
    try discriminate; try easy.
  cbn in *. facts. destruct Z. split; [lra | auto].
Qed.

Section Setting.
  Context {S : setting} (Formed : well_formed S = true).
  Local Notation X := (ranges S).

  Lemma row_inside r : In r (observations S) -> inside X (reals (place r)).
  Proof.
    intros H. unfold well_formed in Formed. facts.
    match goal with A : forallb _ _ = true |- _ => eapply forallb_forall in A; [|exact H] end.
    facts. apply point_inside. easy.
  Qed.

  Lemma slope_is_lawful L : slope S = Some L -> 0 <= L /\ lawful (metric S).
  Proof.
    intros E. unfold well_formed in Formed. rewrite E in Formed. facts.
    split; [easy|]. destruct metric; try exact I. eapply amounts; eassumption.
  Qed.

  Lemma reaches_exactly L v r : slope S = Some L ->
    reaches S v r = true <-> r <= L * size (metric S) (reals v).
  Proof.
    intros E. destruct (slope_is_lawful _ E) as [HL N]. unfold reaches. rewrite E.
    destruct (Qle_bool r 0) eqn:Sign; facts.
    - split; [intros _|easy]. apply (Rle_trans _ _ _ Sign), Rmult_le_pos; auto using size_nonneg.
    - generalize (both_sides_compare (metric S) L v r HL (Rlt_le _ _ Sign)).
      destruct both_sides. rewrite le_true. easy.
  Qed.

  Context {f : list R -> R}.
  Local Notation g x := (signed (direction S) (f x)).

  Lemma meets_bounds r : meets f r -> floor S r <= g (reals (place r)) <= top S r.
  Proof. unfold meets, floor, top. rewrite abs_le. push. destruct direction; cbn; lra. Qed.

  Context (Fits : fits S f).

  Lemma row_met r : In r (observations S) -> meets f r.
  Proof. apply Forall_forall, Fits. Qed.

  Lemma within_sound u w v r : inside X u -> inside X w ->
    shorter (map2 Rminus u w) (reals v) -> within S v r = true -> - r <= g u - g w <= r.
  Proof.
    intros U W V E. apply andb_prop in E as [Sign E]. facts.
    enough (H : Rabs (f u - f w) <= r) by (apply abs_le in H; destruct direction; cbn; lra).
    destruct Fits as [Slope _]. unfold obeys_slope in Slope. destruct (slope S) as [L|] eqn:EL.
    - destruct (slope_is_lawful _ EL) as [HL N].
      generalize (both_sides_compare (metric S) L v r HL Sign). destruct both_sides. intros [H _].
      apply (Rle_trans _ _ _ (Slope u w U W)). eapply Rle_trans; [|apply H, le_true, E].
      apply Rmult_le_compat_l; auto using size_mono.
    - rewrite (no_way _ _ _ _ U W V E). apply abs_le. lra.
  Qed.

  Lemma corners_sound level B rows z :
    corners_cover S level B rows = true -> inside B z -> inside X z -> g z <= level.
  Proof.
    destruct Fits as (_ & Bend & _). unfold corners_cover, obeys_bend in *.
    destruct (bend S) as [Ms|]; [|easy]. intros E Z I.
    apply some_row in E as (a & A & E). apply some_row in E as (b & B' & E).
    rewrite !andb_true_iff in E. destruct E as [[Low High] E].
    assert (Enough : forall up : Q -> Q, (forall q : Q, q <= up q) ->
      match corner_bound S up (place a) (place b) Ms [] rows with
      | Some (bound, []) => Qle_bool bound level | _ => false end = true -> g z <= level).
    { intros up Up. clear E. destruct corner_bound as [[bound []]|] eqn:E; try easy.
      intros H%le_true. refine (Rle_trans _ _ _ _ H).
      refine (corner_bound_sound S up (fun x => g x) Up _ X _ _ _ _ _ _ _ z (fun x => g x) E _ Bend _ _ _ I);
        eauto using row_inside, between_corners.
      intros r R. apply meets_bounds, row_met, R. }
    match type of E with (if ?quick then _ else _) = _ => destruct quick eqn:Quick end.
    - exact (Enough _ round_up_raises Quick).
    - refine (Enough _ _ E). intros q. rewrite real_red. apply Rle_refl.
  Qed.

  Lemma leaf_sound level B leaf z :
    stays_below S level B leaf = true -> inside B z -> inside X z -> g z <= level.
  Proof.
    destruct leaf; try discriminate; [|apply corners_sound]. intros (r & R & E)%some_row Z I.
    generalize (within_sound _ _ _ _ I (row_inside _ R) (far_is_farthest _ _ _ Z) E).
    generalize (meets_bounds _ (row_met _ R)). rewrite real_minus. lra.
  Qed.
End Setting.
