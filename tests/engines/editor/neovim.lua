-- Uses the language server as a person would: opens name.js, reads, fixes, types, and saves.
-- The argument is the position encoding to ask for.

local encoding = arg[1]
vim.lsp.config("starheight", { capabilities = { general = { positionEncodings = { encoding } } } })

local function wait_until(what, is_done)
  assert(vim.wait(60000, is_done, 10), "gave up waiting until " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function wait_for_errors(count)
  wait_until("there are " .. count .. " errors", function()
    return #errors() == count
  end)
end

local function choose_action(line, title)
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return vim.startswith(action.title, title)
    end,
  })
end

local function type_line(pattern)
  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "say('é😀', /^" .. pattern .. "$/.test(name));" })
end

vim.cmd.edit("name.js")
wait_for_errors(1)
assert(vim.lsp.get_clients()[1].offset_encoding == encoding)
local finding = errors()[1]
assert(finding.code == "exponential-backtracking", finding.code)
local marked = vim.api.nvim_buf_get_text(0, 0, finding.col, 0, finding.end_col, {})[1]
assert(marked == [[/^(\w+\s*)+$/]], marked)

vim.api.nvim_win_set_cursor(0, { 1, finding.col + 2 })
local at_cursor = vim.lsp.util.make_position_params(0, encoding)
local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/hover", at_cursor, 60000))
assert(answer.result.contents.value:find("needed height  1"), answer.result.contents.value)

choose_action(1, "Rewrite as")
wait_for_errors(0)

type_line("(?:a+)+")
type_line("(?:b|b)+")
wait_for_errors(2)
choose_action(3, "Suppress exponential")
wait_for_errors(1)
choose_action(1, "Apply all")
wait_for_errors(0)

vim.cmd.write()
