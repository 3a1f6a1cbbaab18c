(* Words that are special in one place are names elsewhere. Names have any case and any script,
   and may be used before they are declared. Trace: arithmetic. *)
PROGRAM main
VAR
  type, at, on, task, exit, retain, step, r, ld, n, priority, interval, single : INT := 1;
  Größe, скорость : Later := Twice;
  sum : INT;
END_VAR
  exit := 2; type := 3; at := 4;
  sum := type + at + on + task + exit + retain + step + r + ld + n + priority + interval + single;
  GRÖßE := größe + СКОРОСТЬ;
END_PROGRAM
TYPE Later : INT (0..Twice * 2); END_TYPE
VAR_GLOBAL CONSTANT Twice : INT := Once * 2; Once : INT := REAL_TO_INT(2.5); END_VAR
