(* A tank with two-point level control, and a choice of three recipes. *)
PROGRAM Tank
  VAR_INPUT
    level  : REAL;      // in percent
    recipe : INT := 1;
  END_VAR
  VAR_OUTPUT
    pump : BOOL;
  END_VAR
  VAR CONSTANT
    SETPOINTS : ARRAY[1..3] OF REAL := [40.0, 60.0, 80.0];
    BAND      : REAL := 5.0;
  END_VAR
  VAR
    setpoint : REAL;
  END_VAR

  setpoint := SETPOINTS[recipe];
  pump := level < setpoint - BAND OR pump AND level < setpoint + BAND;
END_PROGRAM
