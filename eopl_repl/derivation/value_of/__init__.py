"""The book's own style, of `value-of` terms: its chain, its trees and its log of the store."""
