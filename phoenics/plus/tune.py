class T:
    len=0.5; add=-1.; bowl=0.; cross=-1.; noise=-8.; alen=0.2; sv=3.; sn=4.; sal=1.; sl=1.; ard=0.6
    fit=100; minfit=2; w2=0.2; w3=0.1; wp=1.
    k0=10; kd=6; cap=100; capd=5; thin=0.01; box=1.0; sig=1e-3; decay=0.7
    fg=0.25; fl=0.25; fd=0.08; fa=0.1; ff=0.1; init=3; kw=0.5; cand=128; gs=1.
