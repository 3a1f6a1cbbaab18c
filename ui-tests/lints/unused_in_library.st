// With no program, the globals and the interfaces are for code that is not here.
VAR_GLOBAL mode : INT; horn AT %QX0.0 : BOOL; END_VAR

FUNCTION Scale : INT
VAR_INPUT raw, reserved : INT; END_VAR
VAR rest : INT; END_VAR (* WARNING W204 *)
  Scale := raw / 2;
END_FUNCTION
