//! The words and marks of source text.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    /// No other token stands before it on its line.
    pub starts_line: bool,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

macro_rules! token_kinds {
    (keywords { $($keyword:ident = $word:literal,)* } marks { $($mark:ident = $text:literal,)* }) => {
        /// `<` and `>` are always single, since types and usages nest them; the parser joins
        /// neighbours into `>>` or `<=`. Words that are special only in some places (`var`, `ref`,
        /// `sync`, `usage`, `lin`, ...) are `Ident`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TokenKind {
            Ident,
            Number,
            Text,
            $($keyword,)*
            $($mark,)*
            /// The lexer has reported why.
            Error,
            Eof,
        }

        impl TokenKind {
            /// The reserved words.
            pub const KEYWORDS: &[&str] = &[$($word,)*];

            pub fn keyword(word: &str) -> Option<TokenKind> {
                match word {
                    $($word => Some(TokenKind::$keyword),)*
                    _ => None,
                }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(TokenKind::$keyword)|*)
            }

            /// The usual spelling of a keyword or mark; empty for the rest.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(TokenKind::$keyword => $word,)*
                    $(TokenKind::$mark => $text,)*
                    _ => "",
                }
            }
        }
    };
}

token_kinds! {
    keywords {
        Await = "await", Boolean = "boolean", Break = "break", Case = "case", Class = "class",
        Const = "const", Continue = "continue", Default = "default", Double = "double",
        Else = "else", Enum = "enum", False = "false", For = "for", If = "if",
        Implements = "implements", Import = "import", Int = "int", Interface = "interface",
        New = "new", Null = "null", Return = "return", Spawn = "spawn", Static = "static",
        String = "string", Switch = "switch", This = "this", True = "true", Unit = "unit",
        Void = "void", While = "while",
    }
    marks {
        LParen = "(", RParen = ")", LBracket = "[", RBracket = "]", LBrace = "{", RBrace = "}",
        LVariant = "«", RVariant = "»", Less = "<", Greater = ">", LessEq = "≤", GreaterEq = "≥",
        Semi = ";", Comma = ",", Dot = ".", Colon = ":", Question = "?", At = "@", Arrow = "->",
        Eq = "=", EqEq = "==", Bang = "!", BangEq = "!=", Tilde = "~",
        Plus = "+", PlusPlus = "++", PlusEq = "+=", Minus = "-", MinusMinus = "--", MinusEq = "-=",
        Star = "*", StarEq = "*=", Slash = "/", SlashEq = "/=", Percent = "%", PercentEq = "%=",
        Amp = "&", AmpAmp = "&&", AmpEq = "&=", Pipe = "|", PipePipe = "||", PipeEq = "|=",
        Caret = "^", CaretEq = "^=",
    }
}

impl TokenKind {
    pub fn is_primitive_type(self) -> bool {
        use TokenKind as T;
        matches!(self, T::Unit | T::Void | T::Boolean | T::Int | T::Double | T::String)
    }
}
