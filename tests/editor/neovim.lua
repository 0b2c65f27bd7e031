-- Edits paper.proof as a user would, and prints what Neovim shows, for test_neovim.py.
local seen = {}

local function await(what, get)
  local value
  assert(vim.wait(60000, function() value = get(); return value end, 20), "no " .. what)
  return value
end

local function diagnostic(code)
  return await(code, function()
    local first = vim.diagnostic.get(0)[1]
    return first and first.code == code and { first.lnum + 1, first.message }
  end)
end

-- The marks on the screen, once the statement has this one.
local function marks(heading)
  return await(heading, function()
    local hints = vim.lsp.inlay_hint.get({ bufnr = 0 })
    local labels = vim.tbl_map(function(hint) return hint.inlay_hint.label end, hints)
    return labels[1] == heading and not vim.list_contains(labels, "…") and labels
  end)
end

local function accept_fix(line)
  local before = vim.b.changedtick
  vim.api.nvim_win_set_cursor(0, { line, 2 })
  vim.lsp.buf.code_action({ apply = true })
  await("fix", function() return vim.b.changedtick ~= before end)
end

local function ask(method, line, column)
  vim.api.nvim_win_set_cursor(0, { line, column })
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return client:request_sync("textDocument/" .. method, params, 60000, 0).result
end

local function each(items, key)
  return vim.tbl_map(function(item) return item[key] end, items)
end

vim.cmd("filetype on")
vim.cmd.edit("paper.proof")
seen.error = diagnostic("error")
accept_fix(6)
seen.refuted = diagnostic("refuted")
accept_fix(5)
seen.marks = marks("✓ proved")
seen.fixed = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n") .. "\n"

seen.hover = ask("hover", 5, 11).contents.value
seen.completions = each(ask("completion", 6, 4), "label")
seen.outline = each(ask("documentSymbol", 1, 0), "name")
seen.colour = await("colour", function()
  return (vim.lsp.semantic_tokens.get_at_pos(0, 3, 0) or {})[1]
end).type

vim.api.nvim_buf_set_lines(0, 2, 3, true, { "statistic twos = 2 * count(2)" })
seen.marks_after_edit = marks("✗ refuted")

vim.api.nvim_win_set_cursor(0, { 5, 11 })
vim.lsp.buf.definition()
await("jump", function() return vim.fn.expand("%:t") ~= "paper.proof" end)
seen.definition = { vim.fn.expand("%:t"), vim.api.nvim_get_current_line() }

io.stdout:write(vim.json.encode(seen))
local client = vim.lsp.get_clients()[1]
client:stop()
await("exit", function() return #vim.lsp.get_clients() == 0 end)
