" Highlighting for Mool.
if exists("b:current_syntax")
  finish
endif

syntax keyword moolKeyword await break case class const continue default else enum for if
syntax keyword moolKeyword implements import interface new ref return spawn static switch sync
syntax keyword moolKeyword this usage var while
syntax keyword moolType boolean double int string unit void
syntax keyword moolConstant false null true
syntax match moolType /\<[[:upper:]]\k*\>/
syntax match moolNumber /\<\d[0-9A-Fa-fxX_]*\(\.\d[0-9_]*\([eE][+-]\=\d\+\)\=\)\=/
syntax region moolString start=/"/ skip=/\\./ end=/"\|$/
syntax match moolComment "//.*$"
syntax region moolComment start="/\*" end="\*/"

" These are keywords only in a usage, which their neighbours give away.
syntax match moolProtocol /\<\(lin\|un\|mu\|where\)\>\ze\s*\([{<[:alpha:]]\|$\)/
syntax match moolProtocol /\([;+<:[]\s*\)\@20<=end\>\ze\s*\([]+;,>}]\|$\)/

highlight default link moolKeyword Keyword
highlight default link moolProtocol Special
highlight default link moolType Type
highlight default link moolConstant Constant
highlight default link moolNumber Number
highlight default link moolString String
highlight default link moolComment Comment

let b:current_syntax = "mool"
