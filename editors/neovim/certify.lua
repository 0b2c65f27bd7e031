vim.filetype.add({ extension = { proof = "proof" } })
vim.lsp.config("certify", { cmd = { "certify", "lsp" }, filetypes = { "proof", "tex" } })
vim.lsp.enable("certify")
vim.lsp.inlay_hint.enable() -- the marks
vim.diagnostic.config({ virtual_text = true }) -- the counterexamples
