PROGRAM main
VAR s : STRING; END_VAR
  s := 'arrêt demandé'; (* WARNING W003 *)
END_PROGRAM
