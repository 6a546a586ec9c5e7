⍝ Three of the workloads, as the functions of a library.
∇R:1:N←remdup_rows V:1:N
R←((V⍳V)=⍳⍴V)/V
∇
∇R:0:0←event_cut PT:1:0
R←+/(PT>20)/PT
∇
∇R:0:0←event_pairs PT:1:0
R←+/+/1>|PT∘.-PT
∇
