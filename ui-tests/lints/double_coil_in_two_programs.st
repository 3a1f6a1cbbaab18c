PROGRAM Automatic
  %QX0.0 := %IX0.0; (* WARNING W201 *)
  %QX0.1 := %IX0.0;
END_PROGRAM

PROGRAM Manual
  %QX0.0 := %IX0.1;
  %QX0.1 := %QX0.1 OR %IX0.1;
END_PROGRAM

CONFIGURATION Plant
  TASK Cycle(INTERVAL := T#10ms);
  PROGRAM first WITH Cycle : Automatic;
  PROGRAM second WITH Cycle : Manual;
END_CONFIGURATION
