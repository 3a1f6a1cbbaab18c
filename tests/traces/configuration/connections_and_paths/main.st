(* Programs are connected to globals and addresses. VAR_CONFIG gives one instance an address and an
   initial value, and VAR_ACCESS names are watched and written. Trace: by hand. *)
FUNCTION_BLOCK Drive
VAR_INPUT run : BOOL; END_VAR
VAR coil AT %Q* : BOOL; END_VAR
  coil := run;
END_FUNCTION_BLOCK
PROGRAM Conveyor
VAR_INPUT speed : DINT; start : BOOL; END_VAR
VAR_OUTPUT parts : DINT; END_VAR
VAR motor : Drive; bonus : DINT; END_VAR
  motor(run := start);
  parts := parts + speed + bonus;
END_PROGRAM
CONFIGURATION Plant
  VAR_GLOBAL total : DINT; END_VAR
  RESOURCE Cpu ON PLC
    TASK Fast(INTERVAL := T#10ms, PRIORITY := 1);
    PROGRAM feed WITH Fast : Conveyor(speed := 40, start := %IX0.0, parts => total);
    PROGRAM pack WITH Fast : Conveyor(speed := total, start := TRUE);
  END_RESOURCE
  VAR_CONFIG
    Cpu.feed.motor.coil AT %QX0.1 : BOOL;
    Cpu.pack.motor.coil AT %QX0.2 : BOOL;
    Cpu.pack.bonus : DINT := 1;
  END_VAR
  VAR_ACCESS
    made : Cpu.pack.parts : DINT READ_ONLY;
    extra : Cpu.feed.bonus : DINT READ_WRITE;
  END_VAR
END_CONFIGURATION
