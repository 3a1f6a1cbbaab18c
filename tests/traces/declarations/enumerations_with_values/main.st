(* An enumeration counts on from each value that is given, and starts at its first.
   Trace: by arithmetic. *)
TYPE
  Stage : (Idle := 5, Filling, Done := 40, Last := Done) BYTE;
  Gear : DINT (Reverse := -100000, Neutral := 0);
END_TYPE
PROGRAM main
VAR s : Stage; g : Gear; first, second, back : DINT; same : BOOL; END_VAR
  first := TO_DINT(s);
  second := TO_DINT(Filling);
  back := TO_DINT(g);
  same := Last = Done;
END_PROGRAM
