⍝ nothing
