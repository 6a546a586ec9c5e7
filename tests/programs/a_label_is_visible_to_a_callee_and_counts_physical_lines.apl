∇R←WHERE
R←HERE
∇

⍝ a comment
HERE:WHERE
