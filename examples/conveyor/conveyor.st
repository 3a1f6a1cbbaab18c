(* A conveyor that fills a box: it runs from Start until the box is full, Stop is pressed,
   or a part blocks the light barrier. *)
PROGRAM Conveyor
  VAR_INPUT
    start : BOOL;
    stop  : BOOL;
    eye   : BOOL;  // TRUE while a part is in the light barrier
  END_VAR
  VAR_OUTPUT
    motor  : BOOL;
    jammed : BOOL;
    parts  : INT;
  END_VAR
  VAR CONSTANT
    BOX_SIZE : INT := 3;
  END_VAR
  VAR
    blocked : TON;
    box     : CTU;
  END_VAR

  // Start clears the count only of a full box, so a stop does not lose it.
  box(CU := eye, R := start AND box.Q, PV := BOX_SIZE);
  parts := box.CV;

  blocked(IN := motor AND eye, PT := T#2s);
  jammed := (blocked.Q OR jammed) AND NOT stop;

  // The seal-in: the motor holds itself on once Start is released.
  motor := (start OR motor) AND NOT stop AND NOT jammed AND NOT box.Q;
END_PROGRAM
