(* A body may leave before it has done anything. Trace: by hand. *)
FUNCTION Nothing
VAR_IN_OUT n : INT; END_VAR
  RETURN;
  n := 1;
END_FUNCTION
FUNCTION Skipping
VAR_IN_OUT n : INT; END_VAR
  JMP over
  LD 100
  ST n
over:
  LD n
  ADD 1
  ST n
END_FUNCTION
PROGRAM Idle
  RETURN;
END_PROGRAM
PROGRAM Busy
VAR n : INT; END_VAR
  Nothing(n);
  Skipping(n);
END_PROGRAM
CONFIGURATION Both
  TASK t(INTERVAL := T#10ms);
  PROGRAM one WITH t : Idle;
  PROGRAM two WITH t : Busy;
END_CONFIGURATION
